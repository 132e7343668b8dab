// That this loads shows that the search page finds its files. So the inline script that mends its
// address is removed before it runs, and a Content-Security-Policy has nothing to object to.

const observer = new MutationObserver(() => document.getElementById("add-slash")?.remove());
observer.observe(document.head, { childList: true });
