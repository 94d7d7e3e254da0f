// Small behaviours of controls on any page: menus with help, language, confirmations, pasted numbers.
(() => {
  const hydrodash = (window.hydrodash ??= {});

  window.dashMantineFunctions = {
    ...window.dashMantineFunctions,
    optionWithHelp: ({ option, checked }, helps) =>
      React.createElement("div", null,
        React.createElement(checked ? "b" : "span", null, option.label),
        React.createElement("div", { className: "option-help" }, helps[option.value])),
  };

  // A click on a delete button is held back, and is repeated once the visitor has agreed.
  let held;
  document.addEventListener("click", (event) => {
    const [control, dialog] = [event.target.closest("button"), document.getElementById("shell-confirm")];
    if (control && dialog?.contains(control)) {
      dialog.close();
      // The page may have been drawn again meanwhile, and the button may now stand for something else.
      if (control.dataset.agree && held.control.id === held.id) held.control.click();
    } else if (control?.dataset.confirm && (event.isTrusted || control !== held?.control)) {
      event.stopPropagation();
      held = { control, id: control.id };
      document.getElementById("shell-question").textContent = control.dataset.confirm;
      dialog.showModal();
    }
  }, true);

  // Any new action clears the last message, so that it never outlives its cause.
  document.addEventListener("click", (event) => {
    const control = event.target.closest("button, a, [role=option]");
    if (!control) return;
    if (document.querySelector("#shell-message .alert")) dash_clientside.set_props("shell-message", { children: null });
    const { language, cookiePath } = control.dataset;
    if (language) {
      document.cookie = `language=${language}; path=${cookiePath}; max-age=31536000; samesite=lax`;
      location.reload();
    }
  }, true);

  // A number box drops a pasted decimal mark that is not its language's, which would turn 0,5 into 5.
  document.addEventListener("beforeinput", (event) => {
    const mark = (0.5).toLocaleString(document.documentElement.lang)[1];
    const text = event.data?.trim() ?? "";
    const foreign = /^-?\d*[.,]\d+$/.test(text) && !text.includes(mark) && !/^-?[1-9]\d{0,2},\d{3}$/.test(text);
    if (foreign && event.target.matches(".mantine-NumberInput-input")) {
      event.preventDefault();
      document.execCommand("insertText", false, text.replace(/[.,]/, mark));
    }
  }, true);
})();
