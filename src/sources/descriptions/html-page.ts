const HTML = /^\s*(?:<\?xml[^>]*>\s*|<!--[^]{0,2000}?-->\s*)*<(?:!doctype\s+html|html|head|body|meta|script|title)\b/i;

/** Such a page is what a sign-in, a proxy or a wrong address gives, often with a 200. */
export function isHtmlPage(text: string): boolean {
  return HTML.test(text.slice(0, 4000));
}
