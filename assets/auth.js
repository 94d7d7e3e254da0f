// The account menu.
(() => {
  // Signing out ends the session, which the shell must not answer with a reload of its own.
  document.addEventListener("submit", (event) => (hydrodash.leaving ||= Boolean(event.target.closest(".account"))));
  const close = (event) => {
    const menu = document.querySelector(".account[open]");
    if (menu && (event.key ? event.key === "Escape" : !menu.contains(event.target))) menu.open = false;
  };
  document.addEventListener("click", close);
  document.addEventListener("keydown", close);
})();
