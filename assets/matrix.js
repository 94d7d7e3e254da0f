// Draws the table that pages/matrix/table.py describes. A thousand Dash components would take seconds.
(() => {
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));

  function explain(link) {
    const why = document.getElementById("matrix-why");
    why.replaceChildren();
    add(why, "b", { textContent: `${link.dataset.pair}. ` });
    why.append(link.dataset.why);
  }

  // The table is one stop for the Tab key; the arrows move inside it.
  function onKey(event) {
    const cell = event.target.closest("td");
    if (!cell || !MOVES[event.key]) return;
    event.preventDefault();
    const [down, right] = MOVES[event.key];
    const rows = cell.closest("table").rows;
    const link = (steps) => rows[cell.parentNode.rowIndex + steps * down]?.cells[cell.cellIndex + steps * right]?.querySelector("a");
    (link(1) ?? link(2))?.focus();
  }

  function build(holder, data) {
    holder.replaceChildren();
    const table = add(holder, "table", { onkeydown: onKey });
    const head = table.createTHead().insertRow();
    for (const name of [data.corner, ...data.columns]) add(head, "th", { scope: "col", textContent: name });
    for (const heading of [...head.cells].slice(1)) heading.style.width = `${100 / data.columns.length}%`;
    const body = table.createTBody();
    data.rows.forEach(([name, symbol, kind], index) => {
      const row = Object.assign(body.insertRow(), { className: kind });
      const heading = add(row, "th", { scope: "row", title: name });
      add(heading, "span", { className: `symbol ${symbol}` });
      heading.append(name);
      for (const cell of data.cells[index]) {
        const place = row.insertCell();
        if (cell) add(place, "a", { tabIndex: -1 });
      }
    });
    table.querySelector("a").tabIndex = 0;
    table.addEventListener("mouseover", ({ target }) => target.matches("a") && explain(target));
    table.addEventListener("focusin", ({ target }) => {
      table.querySelector("a[tabindex='0']").tabIndex = -1;
      target.tabIndex = 0;
      explain(target);
    });
    table.addEventListener("click", (event) => {
      if (!event.target.matches("a") || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      window.hydrodash.go(event.target.href);
    });
    document.getElementById("matrix-why").textContent = data.hint;
  }

  clientside.matrix = {
    draw(data) {
      const holder = document.getElementById("matrix-table");
      if (!holder || !data) return;
      const shape = JSON.stringify([data.rows, data.columns]);
      if (holder.shape !== shape) build(holder, data); // otherwise focus and scroll position stay
      holder.shape = shape;
      const table = holder.firstChild;
      table.ariaLabel = data.caption;
      data.cells.forEach((row, down) => row.forEach((cell, right) => {
        if (!cell) return;
        const link = table.tBodies[0].rows[down].cells[right + 1].firstChild;
        const drawn = JSON.stringify(cell);
        if (link.drawn === drawn) return;
        link.drawn = drawn;
        const [backgroundColor, color] = data.colours[cell.shade] ?? ["", ""];
        const pair = `${data.rows[down][0]} → ${data.columns[right]}`;
        const textContent = cell.text ?? "";
        Object.assign(link, { href: cell.href, className: cell.state, textContent, title: cell.why, ariaLabel: `${pair}: ${textContent} ${cell.why}` });
        // Only the cells that answer for a river get their full colour.
        const pale = backgroundColor && !link.classList.contains("leads");
        Object.assign(link.style, pale ? { backgroundColor: `color-mix(in srgb, ${backgroundColor} 30%, white)`, color: "" } : { backgroundColor, color });
        Object.assign(link.dataset, { pair, why: cell.why });
      }));
    },
    save({ figure, format }) {
      window.hydrodash.saveFigure(figure, format, "matrix", { width: figure.layout.width, height: figure.layout.height });
    },
  };
})();
