(async () => {
  document.getElementById("print").addEventListener("click", () => window.print());
  for (const plot of document.querySelectorAll("[data-figure]")) {
    await Plotly.newPlot(plot, JSON.parse(plot.dataset.figure));
  }
  document.body.dataset.drawn = "true";
})();
