// A MULTIDOS file's name has a slash in it. Clients send that as %2F, which nginx decodes on the way.
const SPLIT_NAME =
  /^([^?]*\/api\/(?:segments|snapshots)\/[^/?]+\/files\/[^/?]+)\/([^/?]{1,3})(?=\/restore|\?|$)/;

export function withWholeFileName(url: string): string {
  return url.replace(SPLIT_NAME, "$1%2F$2");
}
