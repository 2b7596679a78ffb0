/** A user's text as inline code, in which Markdown and HTML mean nothing. */
export function code(text: string): string {
  const oneLine = text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
  const fence = "`".repeat(
    1 + (oneLine.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0),
  );
  return fence.length > 1 ? `${fence} ${oneLine} ${fence}` : `${fence}${oneLine}${fence}`;
}

/** A message whose quoted names are the user's. */
export function plain(message: string): string {
  return message.replace(/"(.*?)"(?=[,. ]|$)/gs, (_, name: string) => code(name));
}

export function commandLink(title: string, command: string, argument: object): string {
  const query = encodeURIComponent(JSON.stringify([argument])).replace(
    /[()'*_~!]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `[${title}](command:${command}?${query})`;
}

/** For a client that does not render Markdown. */
export function toPlainText(markdown: string): string {
  return markdown.replace(
    /(`+) ?(.*?) ?\1(?!`)|\*\*/g,
    (_, __, inner: string | undefined) => inner ?? "",
  );
}

export function ns(nanoseconds: number): string {
  return `${nanoseconds.toFixed(3)} ns`;
}
