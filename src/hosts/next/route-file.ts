// The files whose settings Next.js reads from the text on disk, past every loader.

export const ROUTE_FILE: RegExp =
  /[\\/](?:(?:page|layout|route|default|middleware|proxy)(?:\.\w+)*|pages[\\/].*)\.[cm]?[jt]sx?$/;
