import { writeFileSync } from 'node:fs';
import { REPORT, reportTypes } from './public-types.js';

writeFileSync(REPORT, await reportTypes());
