// Downloads of what a page shows: a figure as a picture, and a figure or a table as CSV.
(() => {
  const hydrodash = (window.hydrodash ??= {});

  // A page names its stations, model and period in a hidden element. The one nearest to a button counts.
  let clicked = null;
  document.addEventListener("click", (event) => (clicked = event.target), true);
  const subject = () => {
    let around = clicked?.isConnected ? clicked : document.body;
    while (around && !around.querySelector(".figure-subject")) around = around.parentElement;
    return around?.querySelector(".figure-subject").textContent ?? "";
  };
  const fileName = (name) =>
    `${name} ${subject()}`.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 150);
  const asText = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

  // `figure` is a drawn plot, or its data and layout.
  hydrodash.saveFigure = (figure, format, name, size = {}) => {
    const layout = structuredClone(figure.layout), room = 48;
    const label = figure.closest?.("[aria-label]")?.getAttribute("aria-label");
    const top = figure._fullLayout?._size.t ?? layout.margin?.t ?? 40;
    layout.margin = { ...layout.margin, t: top + room };
    layout.title = {
      text: [label && `<b>${asText(label)}</b>`, asText(subject())].filter(Boolean).join("<br>"),
      font: { size: 12 }, x: 0.01, xanchor: "left", y: 1, yanchor: "top", yref: "container", pad: { t: 16 },
    };
    const width = Math.max(size.width ?? layout.width ?? 0, 6.5 * subject().length + 30, 480);
    const height = (size.height ?? layout.height ?? 450) + room;
    const options = { format, filename: fileName(name), scale: format === "png" ? 2 : 1, width, height };
    return window.Plotly.downloadImage({ data: figure.data, layout }, options);
  };

  // A spreadsheet would run text that starts like a formula.
  const cell = (value) => {
    if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
    const text = String(value ?? "").trim().replaceAll("\u00a0", " ").replace(/^\u2212(?=\d)/, "-");
    const guarded = /^[=+\-@]/.test(text) && !/^[+-][\d.,]+$/.test(text) ? `'${text}` : text;
    return `"${guarded.replaceAll('"', '""')}"`;
  };

  const saveRows = (rows, name) => {
    const text = rows.map((row) => row.map(cell).join(",")).join("\r\n");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([`\ufeff${text}\r\n`], { type: "text/csv" }));
    link.download = `${fileName(name)}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };

  const plain = (markup) => new DOMParser().parseFromString(markup ?? "", "text/html").body.textContent;

  // One row for each drawn point, with the axis titles that give its units.
  const pointsOf = (plot) => {
    const rows = [["series", "x", "y", "z", "x_axis", "y_axis"]];
    for (const trace of plot._fullData) {
      const [across, up] = ["x", "y"].map((key) => plot._fullLayout[(trace[`${key}axis`] ?? key).replace(key, `${key}axis`)]);
      const titles = [across, up].map((axis) => (axis?._input?.title?.text ? plain(axis.title.text) : ""));
      const x = (index) => {
        const value = trace.x ? trace.x[index] : across.d2c(trace.x0) + index * trace.dx;
        return across.type === "date" && typeof value === "number" ? new Date(value).toISOString().slice(0, 19) : value;
      };
      Array.from(trace.y ?? []).forEach((y, row) => {
        const points = trace.z ? Array.from(trace.z[row], (z, column) => [x(column), y, z]) : [[x(row), y, null]];
        for (const point of points) rows.push([plain(trace.name), ...point, ...titles]);
      });
    }
    return rows;
  };

  const cellsOf = (table) =>
    Array.from(table.rows, (row) => Array.from(row.cells, (each) => each.innerText.replace(/\s*\n\s*/g, " ")));

  const marked = (rows) => (document.querySelector(".banner.synthetic") ? rows.map((row, index) => [...row, index ? "true" : "synthetic"]) : rows);

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-save-figure], [data-save-table]");
    if (!button) return;
    const { saveFigure: format, filename } = button.dataset;
    if (!format) {
      const heading = button.closest("section")?.querySelector("h2, h3")?.innerText ?? "table";
      return saveRows(marked(cellsOf(button.closest(".table-scroll").querySelector("table"))), heading);
    }
    const plot = button.closest(".figure").querySelector(".js-plotly-plot");
    if (!plot) return;
    if (format === "csv") saveRows(marked(pointsOf(plot)), filename);
    else hydrodash.saveFigure(plot, format, filename, { width: plot.clientWidth, height: plot.clientHeight });
  });
})();
