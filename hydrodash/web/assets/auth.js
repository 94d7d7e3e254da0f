// When a session ends under an open page, reloading leads to the sign-in page and then back here.
(() => {
  const fetch = window.fetch;
  let leaving = false;
  window.fetch = async (resource, ...rest) => {
    const response = await fetch(resource, ...rest);
    if (response.status !== 401 || !String(resource).includes("_dash-")) return response;
    if (!leaving) location.reload();
    leaving = true;
    return new Promise(() => {});
  };

  document.addEventListener("submit", (event) => (leaving ||= Boolean(event.target.closest(".account"))));
  const close = (event) => {
    const menu = document.querySelector(".account[open]");
    if (menu && (event.key ? event.key === "Escape" : !menu.contains(event.target))) menu.open = false;
  };
  document.addEventListener("click", close);
  document.addEventListener("keydown", close);
})();
