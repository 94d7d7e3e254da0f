// Draws the features that components/station_map.py describes. Names go in as text, never as HTML.
(() => {
  const hydrodash = (window.hydrodash = window.hydrodash || {});
  const element = (tag, className, text) => Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
  const WATER = "#c4dcec";
  const GROUND = {
    land: { stroke: false, fillColor: "#f1f3ec", fillOpacity: 1 },
    sea: { color: "#a9c8dd", weight: 1, fillColor: WATER, fillOpacity: 1 },
    lake: { color: "#a9c8dd", weight: 1, fillColor: WATER, fillOpacity: 1 },
    line: { color: "#8db9d8", weight: 1.4 },
    area: { color: "#8c9a7d", weight: 1, dashArray: "4 3", fillColor: "#8c9a7d", fillOpacity: 0.07 },
  };

  function marker(latlng, symbol, label, priority, [right, down] = [0, 0]) {
    const holder = element("div", "");
    Object.assign(holder.style, { position: "absolute", left: `${right}px`, top: `${down}px` });
    holder.append(symbol);
    if (label) {
      holder.append(element("span", "map-label crowded", label));
      holder.lastChild.dataset.priority = priority;
      holder.lastChild.ariaHidden = "true";
    }
    const icon = L.divIcon({ html: holder, className: "", iconSize: [0, 0], tooltipAnchor: [right, down - 12] });
    return L.marker(latlng, { icon, keyboard: false, zIndexOffset: 1000 * priority, interactive: priority > 0 });
  }

  function tooltip(layer, text, sticky) {
    if (text) layer.bindTooltip(element("span", "", text), { direction: "top", sticky });
  }

  let focused = null; // markers are redrawn after a pick, and the keyboard should stay where it was

  hydrodash.map = {
    groundStyle: ({ properties, geometry }) =>
      (Object.hasOwn(GROUND, properties.kind) && GROUND[properties.kind]) || (geometry.type.endsWith("LineString") ? GROUND.line : GROUND.area),
    groundPoint: ({ properties }, latlng) =>
      marker(latlng, element("span", properties.kind === "volcano" ? "place volcano" : "place"), properties.name, 0),
    groundFeature: ({ properties }, layer) => tooltip(layer, properties.name, true),

    linkStyle: ({ properties }) => properties.style,
    point({ properties }, latlng) {
      if (!properties.station) {
        const arrow = element("span", "link-arrow");
        Object.assign(arrow.style, { background: properties.colour, transform: `rotate(${properties.bearing}deg)` });
        return marker(latlng, arrow, properties.label, properties.priority);
      }
      const button = element("button", "station");
      button.append(element("span", `symbol ${properties.symbol}`));
      button.dataset.station = properties.station;
      button.ariaLabel = properties.description;
      button.ariaPressed = String(properties.selected);
      return marker(latlng, button, properties.label, properties.priority, properties.offset);
    },
    feature({ properties, geometry }, layer) {
      tooltip(layer, properties.description, geometry.type !== "Point");
      if (properties.href) layer.on("click", () => hydrodash.go(properties.href));
    },
  };

  // Put each label, the most important first, on the first free side of its symbol; hide it if there is none.
  function placeLabels(container) {
    const frame = container.getBoundingClientRect();
    const boxes = (selector) => [...container.querySelectorAll(selector)].map((each) => each.getBoundingClientRect());
    const taken = boxes(".symbol, .station[aria-pressed=true], .leaflet-control");
    const labels = [...container.querySelectorAll(".map-label")]
      .sort((a, b) => b.dataset.priority - a.dataset.priority)
      .map((label) => [label, label.parentNode.getBoundingClientRect(), label.offsetWidth, label.offsetHeight]);
    for (const [label, anchor, width, height] of labels) {
      const symbol = label.previousSibling;
      const gap = symbol.ariaPressed === "true" ? 16 : symbol.matches(".station") ? 11 : 7;
      const sides = [[gap, -height / 2], [-gap - width, -height / 2], [-width / 2, gap], [-width / 2, -gap - height],
        [-8, gap], [8 - width, gap], [-8, -gap - height], [8 - width, -gap - height]];
      if (symbol.matches(".link-arrow")) sides.unshift([-width / 2, -height / 2 - 14]);
      const box = ([x, y]) => ({ left: anchor.left + x, right: anchor.left + x + width, top: anchor.top + y, bottom: anchor.top + y + height });
      const free = sides.find((side) => {
        const a = box(side);
        const inside = a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom;
        return inside && !taken.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
      });
      label.classList.toggle("crowded", !free);
      if (free) {
        Object.assign(label.style, { left: `${free[0]}px`, top: `${free[1]}px` });
        taken.push(box(free));
      }
    }
    if (focused && document.activeElement === document.body) {
      [...container.querySelectorAll(".station")].find((each) => each.dataset.station === focused)?.focus({ preventScroll: true });
    }
  }

  L.Map.addInitHook(function () {
    const container = this.getContainer();
    let frame;
    const tidy = () => {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => placeLabels(container));
    };
    const resizing = new ResizeObserver(() => this.invalidateSize());
    resizing.observe(container);
    this.on("layeradd moveend resize", tidy).on("unload", () => resizing.disconnect());
    const words = container.closest(".map")?.dataset ?? {};
    for (const [way, word] of [["in", words.zoomIn], ["out", words.zoomOut]]) {
      if (word) Object.assign(container.querySelector(`.leaflet-control-zoom-${way}`), { title: word, ariaLabel: word });
    }
    document.fonts.ready.then(tidy);
  });

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-station]");
    focused = button && event.detail === 0 ? button.dataset.station : null;
    if (button) {
      const gauge = Boolean(button.querySelector(".discharge, .level"));
      const data = { station: button.dataset.station, gauge, at: Date.now() };
      window.dash_clientside.set_props(`${button.closest(".map").id}-picked`, { data });
    }
  }, true);
})();
