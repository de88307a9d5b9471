import type { OpenRequest } from '../engine/request.js';
import type { Setting } from './settings.js';

const DETECT = ['', 'Detect'] as const;

/** The fields that say how a table is laid out. */
export const LAYOUT_SETTINGS: readonly (Setting & { name: keyof OpenRequest['options'] })[] = [
  { name: 'time', label: 'Time column', kind: 'text', placeholder: 'e.g. date' },
  { name: 'by', label: 'Group by', kind: 'text', placeholder: 'e.g. patient' },
  { name: 'ignore', label: 'Columns to carry along', kind: 'text', placeholder: 'e.g. outcome' },
  { name: 'keys', label: 'Key columns', kind: 'text', placeholder: 'e.g. site, day' },
  { name: 'value', label: 'Value columns', kind: 'text', placeholder: 'e.g. speed' },
  { name: 'period', label: 'Period', kind: 'text', placeholder: 'e.g. 288 or 1w' },
  { name: 'header', label: 'Row of column names', kind: 'choice', choices: [DETECT, ['true', 'Yes'], ['false', 'No']] },
  {
    name: 'dateOrder',
    label: 'Date order',
    kind: 'choice',
    choices: [DETECT, ['dmy', 'Day first (dmy)'], ['mdy', 'Month first (mdy)'], ['ymd', 'Year first (ymd)']],
  },
  {
    name: 'decimal',
    label: 'Decimal mark',
    kind: 'choice',
    choices: [DETECT, ['.', 'Point (1.5)'], [',', 'Comma (1,5)']],
  },
  { name: 'timeZone', label: 'Time zone', kind: 'text', placeholder: 'e.g. Asia/Tokyo' },
  { name: 'encoding', label: 'Encoding', kind: 'text', placeholder: 'e.g. gbk' },
];
