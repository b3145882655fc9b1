// Stands in for a value that only the bundler can make, such as the address of an image. It can be
// imported and passed around, and any look at it is an error.

const assets = new Set<unknown>();

export const hasAssets = (): boolean => assets.size > 0;

export const isAsset = (value: unknown): boolean => assets.has(value);

export function createAsset(refuse: () => never): object {
  // Every trap of the proxy is `refuse`.
  const asset = new Proxy({}, new Proxy({}, { get: () => refuse }));
  assets.add(asset);
  return asset;
}
