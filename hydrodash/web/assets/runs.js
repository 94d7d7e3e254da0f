// One listener for every button in the rows of the Runs page, which are redrawn as jobs move.
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-run-action]");
  if (!button) return;
  const { runAction: action, run } = button.dataset;
  window.dash_clientside.set_props("runs-action", { data: { action, run, at: Date.now() } });
});
