// The browser's half of the shell: addresses, language and figure downloads.
(() => {
  const hydrodash = (window.hydrodash = window.hydrodash || {});
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const set = (id, props) => clientside.set_props(id, props);
  const here = () => Object.fromEntries(new URLSearchParams(location.search));
  const search = (query) => {
    const text = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null && value !== ""));
    return text.size ? `?${text}` : "";
  };

  let drawn = location.pathname + location.search;
  let moves = 0;
  const moved = () => {
    drawn = location.pathname + location.search;
    set("shell-moves", { data: ++moves });
  };
  window.addEventListener("_dashprivate_pushstate", moved); // a dcc.Link was followed
  window.addEventListener("popstate", () => drawn !== location.pathname + location.search && moved());
  hydrodash.go = (href) => {
    history.pushState({}, "", href);
    window.scrollTo(0, 0);
    moved();
  };

  clientside.shell = {
    address: () => ({ path: location.pathname, query: here(), moves }),
    go: (target) => void (target && hydrodash.go(target.href)),
    pickProject(project, shown) {
      if (project && project !== shown) hydrodash.go(location.pathname + search({ project }));
    },
    // Write changes into the address without drawing the page again.
    remember(_last, query) {
      // An order for another page or project was answered after the visitor moved on.
      const current = (order) => query && ["page", "project"].every((key) => !order[key] || order[key] === query[key]);
      const orders = hydrodash.addressOrders.splice(0).filter(current);
      if (!orders.length) return clientside.no_update;
      for (const order of orders) {
        const before = { ...here(), project: query.project };
        const after = search({ ...before, ...order.changes });
        if (after === search(before)) continue;
        history[order.replace ? "replaceState" : "pushState"]({}, "", location.pathname + after);
        drawn = location.pathname + after;
      }
      const { page, ...known } = query;
      const now = { ...here(), project: query.project };
      const same = Object.keys({ ...known, ...now }).every((key) => (known[key] || "") === (now[key] || ""));
      return same ? clientside.no_update : { ...now, page };
    },
    links(query, pages) {
      const { project, input, output, run } = query || {};
      const page = pages.find((each) => each.name === query?.page);
      document.title = page ? `${page.label} · Hydrodash` : "Hydrodash";
      return [
        pages.map((each) => each.href + search({ project, input, output, run })),
        pages.map((each) => (each === page ? "current" : "")),
      ];
    },
  };

  window.dashMantineFunctions = {
    ...window.dashMantineFunctions,
    optionWithHelp: ({ option, checked }, helps) =>
      React.createElement("div", null,
        React.createElement(checked ? "b" : "span", null, option.label),
        React.createElement("div", { className: "option-help" }, helps[option.value])),
  };

  // `figure` is a drawn plot, or its data and layout.
  hydrodash.saveFigure = (figure, format, filename, size = {}) =>
    window.Plotly.downloadImage(figure, { format, filename, scale: format === "png" ? 2 : 1, ...size });

  // Any new action clears the last message, so that it never outlives its cause.
  document.addEventListener("click", (event) => {
    const control = event.target.closest("button, a, [role=option]");
    if (!control) return;
    if (document.querySelector("#shell-message .alert")) set("shell-message", { children: null });
    const { language, cookiePath, saveFigure, filename } = control.dataset;
    if (language) {
      document.cookie = `language=${language}; path=${cookiePath}; max-age=31536000; samesite=lax`;
      location.reload();
    } else if (saveFigure) {
      const plot = control.closest(".figure").querySelector(".js-plotly-plot");
      if (plot) hydrodash.saveFigure(plot, saveFigure, filename, { width: plot.clientWidth, height: plot.clientHeight });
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
