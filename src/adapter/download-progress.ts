import type { Download } from '../debugger/symbols/relay.ts';
import type { Client } from './client.ts';

/** A client with no progress bar gets a line for each file that arrives. */
export function reportDownload(client: Client, { id, subject, stage, received, size }: Download): void {
  const progressId = `download ${id}`;
  const message = `${Math.ceil(received / 1024)} KiB`;
  if (!client.features.supportsProgressReporting) {
    if (stage === 'ended' && received > 0) client.print('console', `Fetched ${subject} (${message}).\n`);
  } else if (stage === 'started') client.notify('progressStart', { progressId, title: `Fetching ${subject}` });
  else if (stage === 'ended') client.notify('progressEnd', { progressId });
  else {
    const percentage = size && Math.min(Math.floor((100 * received) / size), 100);
    client.notify('progressUpdate', { progressId, message, percentage });
  }
}
