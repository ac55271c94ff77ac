import type { Finder } from './finder.ts';

export const findMapping: Finder = ({ region }) => {
  if (!region) return Promise.resolve([]);
  const { start, end, name } = region;
  const evidence = `Nothing says where it ends, so this runs to the end of ${name ? `the mapping of ${name}` : 'its anonymous mapping'}.`;
  return Promise.resolve([{ source: 'mapping', start, end, exact: false, label: 'mapped region', evidence }]);
};
