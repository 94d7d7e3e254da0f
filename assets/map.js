// Draws the features that components/station_map.py describes. Names go in as text, never as HTML.
(() => {
  const hydrodash = (window.hydrodash = window.hydrodash || {});
  const element = (tag, className, text) => Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
  const LAST_PLACE = 2; // Priorities up to this are those of places. Links and stations have higher ones.

  function marker(latlng, symbol, label, priority, { offset: [right, down] = [0, 0], pane = "markerPane" } = {}) {
    const holder = element("div", "");
    Object.assign(holder.style, { position: "absolute", left: `${right}px`, top: `${down}px` });
    holder.append(symbol);
    if (label) {
      holder.append(element("span", "map-label crowded", label));
      holder.lastChild.dataset.priority = priority;
      holder.lastChild.ariaHidden = "true";
    }
    const icon = L.divIcon({ html: holder, className: "", iconSize: [0, 0], tooltipAnchor: [right, down - 12] });
    return L.marker(latlng, { icon, pane, keyboard: false, zIndexOffset: 1000 * priority, interactive: priority > LAST_PLACE });
  }

  function tooltip(layer, text, sticky) {
    if (text) layer.bindTooltip(element("span", "", text), { direction: "top", sticky });
  }

  let focused = null; // markers are redrawn after a pick, and the keyboard should stay where it was

  hydrodash.map = {
    marker,
    tooltip,
    style: ({ properties }) => properties.style,
    point({ properties }, latlng) {
      if (!properties.station) {
        const { arrow, bearing, colour, solid, label, priority } = properties;
        const mark = element("span", `link-mark ${arrow ? "link-arrow" : ""} ${solid ? "solid" : ""}`);
        mark.style.transform = `rotate(${bearing}deg)`;
        const drawn = marker(latlng, mark, label, priority);
        mark.parentNode.style.setProperty("--map-link", colour);
        return drawn;
      }
      const button = element("button", "station");
      button.append(element("span", `symbol ${properties.symbol}`));
      button.dataset.station = properties.station;
      button.ariaLabel = properties.description;
      button.ariaPressed = String(properties.selected);
      return marker(latlng, button, properties.label, properties.priority, { offset: properties.offset });
    },
    feature({ properties, geometry }, layer) {
      tooltip(layer, properties.description, geometry.type !== "Point");
      if (properties.href) layer.on("click", () => hydrodash.go(properties.href));
    },
  };

  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

  // Points along the links, which labels had better not hide.
  function linkPoints(container) {
    return [...container.querySelectorAll("path.link")].slice(0, 40).flatMap((path) => {
      const [length, onScreen] = [path.getTotalLength(), path.getScreenCTM()];
      const count = Math.min(Math.ceil(length / 10), 60);
      return Array.from({ length: count }, (_, at) => path.getPointAtLength((at * length) / count).matrixTransform(onScreen));
    });
  }

  // Put each label, the most important first, on the first free side of its symbol; hide it if there is none.
  function placeLabels(container) {
    const frame = container.getBoundingClientRect();
    const boxes = (selector) => [...container.querySelectorAll(selector)].map((each) => each.getBoundingClientRect());
    const taken = boxes(".symbol, .station[aria-pressed=true], .link-arrow, .place.volcano, .leaflet-control");
    const [lines, waters] = [linkPoints(container), new Set()];
    const labels = [...container.querySelectorAll(".map-label")]
      .sort((a, b) => b.dataset.priority - a.dataset.priority)
      .map((label) => [label, label.parentNode.getBoundingClientRect(), label.offsetWidth, label.offsetHeight]);
    for (const [label, anchor, width, height] of labels) {
      const symbol = label.previousSibling;
      const isPlace = label.dataset.priority <= LAST_PLACE;
      const gap = symbol.ariaPressed === "true" ? 15 : symbol.matches(".station, .link-mark") ? 10 : symbol.matches(".volcano") ? 7 : 5;
      const around = (gap) => [[gap, -height / 2], [-gap - width, -height / 2], [-width / 2, gap], [-width / 2, -gap - height],
        [-8, gap], [8 - width, gap], [-8, -gap - height], [8 - width, -gap - height]];
      const sides = isPlace ? around(gap) : [...around(gap), ...around(gap + 7)];
      if (symbol.matches(".link-mark:not(.link-arrow), .country_name")) sides.unshift([-width / 2, -height / 2]);
      const box = ([x, y]) => ({ left: anchor.left + x, right: anchor.left + x + width, top: anchor.top + y, bottom: anchor.top + y + height });
      const dot = { left: anchor.left - 3, right: anchor.left + 3, top: anchor.top - 3, bottom: anchor.top + 3 };
      // A river has several points, and is named at the first that has room.
      const needless = symbol.matches(".water") ? waters.has(label.textContent) : symbol.matches(".town") && taken.some((b) => overlap(dot, b));
      const free = needless ? [] : sides.filter((side) => {
        const a = box(side);
        return a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom && !taken.some((b) => overlap(a, b));
      });
      const clear = (a) => !lines.some(({ x, y }) => a.left < x && x < a.right && a.top < y && y < a.bottom);
      const side = symbol.matches(".link-mark:not(.link-arrow)") ? free[0] : free.find((each) => clear(box(each))) ?? (isPlace ? null : free[0]);
      label.classList.toggle("crowded", !side);
      if (side) {
        Object.assign(label.style, { left: `${side[0]}px`, top: `${side[1]}px` });
        taken.push(box(side), dot);
        if (symbol.matches(".water")) waters.add(label.textContent);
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
    this.on("layeradd moveend resize tidy", tidy).on("unload", () => {
      resizing.disconnect();
      cancelAnimationFrame(frame);
    });
    const { words } = JSON.parse(container.closest(".map").dataset.setup);
    for (const way of ["in", "out"]) {
      Object.assign(container.querySelector(`.leaflet-control-zoom-${way}`), { title: words[way], ariaLabel: words[way] });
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
