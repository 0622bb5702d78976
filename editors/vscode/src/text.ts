export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification turns `[label](command:…)` into a link, and messages quote the user's files. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
