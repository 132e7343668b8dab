// Follows a hit's link so that a single-page site's router can take it.
//
// Routers listen for clicks on links, and cannot see those in a shadow tree. So the click is made
// again on a link in the page itself.

/** Goes to `href` by the router, if one takes the click, and else to `precise` by the browser. */
export function follow(href: string, precise: string): void {
  const link = Object.assign(document.createElement("a"), { href, hidden: true });
  const sharpen = ({ defaultPrevented }: Event) => {
    if (!defaultPrevented) link.href = precise;
  };
  document.body.append(link);
  // Added last, and to where a click comes last, so that every router has seen the plain address.
  addEventListener("click", sharpen);
  link.click();
  removeEventListener("click", sharpen);
  link.remove();
}
