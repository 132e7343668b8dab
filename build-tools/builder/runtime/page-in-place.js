"use strict";(()=>{var e=new MutationObserver(()=>document.getElementById("add-slash")?.remove());e.observe(document.head,{childList:!0});})();
