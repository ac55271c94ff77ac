// Requests behind the inspector's tools.
import type { Job } from './jobs.ts';

export interface ToolRequests {
  'giantword/regions': { args: object; reply: unknown };
  'giantword/search': { args: Job; reply: unknown };
  'giantword/plot': { args: Job; reply: unknown };
}
