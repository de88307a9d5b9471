import { complete } from 'dtnn';
import { ripples, summarise } from '../../../ripples.js';

export const dynamic = 'force-dynamic';

export default async function OnTheServer() {
  return <output>{summarise(await complete(ripples))}</output>;
}
