// What lies under the stations of a map: the ground in view, the locator, and online tiles if they are wanted.
(() => {
  const MARGIN = 0.3; // Ground is fetched this share beyond each edge of the view.
  const ZOOM_STEP = 0.4; // A smaller change of zoom keeps the ground that is drawn.
  const ONLINE = "hydrodash-online-map"; // In localStorage: the address of the tiles that the visitor agreed to.

  const degrees = (bounds) => bounds.toBBoxString().split(",").map((each) => Number(each).toFixed(6)).join();

  function followView(map, { ground, paints, credit }) {
    const { marker, tooltip } = window.hydrodash.map;
    // Tiles lie at 200, so they cover the base map where they load, and leave the project's layers above.
    map.createPane("base").style.zIndex = 150;
    map.createPane("base-places").style.zIndex = 160;
    const drawn = L.layerGroup([], { attribution: credit }).addTo(map);
    const address = Object.fromEntries(new URLSearchParams(location.search)); // It names the project.
    let held, asking;

    function draw({ base, own, places }) {
      const style = ({ properties }) => paints[properties.kind];
      drawn.clearLayers();
      drawn.addLayer(L.geoJSON(base, { style, pane: "base", interactive: false }));
      drawn.addLayer(L.geoJSON(own, { style, onEachFeature: ({ properties }, layer) => tooltip(layer, properties.name, true) }));
      for (const { name, kind, points, own } of places) {
        for (const [longitude, latitude] of points) {
          const symbol = Object.assign(document.createElement("span"), { className: `place ${kind} ${own ? "own" : ""}` });
          drawn.addLayer(marker([latitude, longitude], symbol, name, own ? 2 : 1, { pane: own ? "shadowPane" : "base-places" }));
        }
      }
      map.getContainer().dataset.grounded = "";
    }

    async function ask() {
      const [view, zoom, { y: height }] = [map.getBounds(), map.getZoom(), map.getSize()];
      if (!height || (held?.bounds.contains(view) && Math.abs(held.zoom - zoom) < ZOOM_STEP)) return;
      const wanted = (held = { bounds: view.pad(MARGIN), zoom });
      const pixel = (view.getNorth() - view.getSouth()) / height;
      asking?.abort();
      asking = new AbortController();
      const query = new URLSearchParams({ ...address, view: degrees(wanted.bounds), pixel });
      const response = await fetch(`${ground}?${query}`, asking).catch(() => null);
      const answer = response?.ok ? await response.json().catch(() => null) : null;
      if (held !== wanted) return;
      if (answer) draw(answer);
      else held = null; // The next move asks again.
    }

    map.on("load moveend", ask).on("unload", () => {
      held = null;
      asking?.abort();
    });
  }

  // It shows where the map opened, in the corner that has the fewest stations.
  function addLocator(map, { locator, words }) {
    const image = Object.assign(new Image(), { className: "map-locator", alt: words.locator });
    const control = Object.assign(L.control(), { onAdd: () => image });
    const settle = () => {
      const markers = [...map.getContainer().querySelectorAll(".station")].map((each) => each.getBoundingClientRect());
      const free = ["bottomleft", "bottomright", "topright", "topleft"].some((corner) => {
        const a = control.setPosition(corner).addTo(map).getContainer().getBoundingClientRect();
        return !markers.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
      });
      if (!free) control.remove();
      map.fire("tidy");
    };
    let frame;
    const soon = () => {
      cancelAnimationFrame(frame);
      if (image.naturalWidth) frame = requestAnimationFrame(settle);
    };
    image.onload = soon;
    map.on("layeradd moveend", soon).on("unload", () => {
      image.onload = null;
      cancelAnimationFrame(frame);
    });
    map.once("moveend", () => {
      if (map.getSize().y) image.src = `${locator}?view=${degrees(map.getBounds())}`;
    });
  }

  // Storage may be barred, and then the choice lasts for this map alone.
  function remembered(act) {
    try {
      return act(localStorage);
    } catch {
      return null;
    }
  }

  function offerTiles(map, { tiles, words }) {
    const place = map.getContainer().closest(".map").querySelector(".map-online");
    const [label, box, note] = ["label", "input", "span"].map((tag) => document.createElement(tag));
    Object.assign(box, { type: "checkbox", checked: remembered((store) => store.getItem(ONLINE)) === tiles.url });
    note.role = "status";
    label.append(box, words.online);
    place.replaceChildren(note, label);
    const options = { attribution: tiles.credit, maxNativeZoom: tiles.maxZoom, referrerPolicy: "origin", noWrap: true, bounds: [[-86, -180], [86, 180]] };
    const layer = L.tileLayer(tiles.url, options);
    let loaded;
    layer.on("loading", () => (loaded = false)).on("tileload", () => (loaded = true));
    layer.on("load", () => (note.textContent = loaded || !box.checked ? "" : words.failed));
    const show = () => {
      note.textContent = "";
      if (box.checked) layer.addTo(map);
      else layer.remove();
    };
    box.addEventListener("change", () => {
      remembered((store) => (box.checked ? store.setItem(ONLINE, tiles.url) : store.removeItem(ONLINE)));
      show();
    });
    map.whenReady(show);
  }

  L.Map.addInitHook(function () {
    const setup = JSON.parse(this.getContainer().closest(".map").dataset.setup);
    followView(this, setup);
    addLocator(this, setup);
    if (setup.tiles) offerTiles(this, setup);
  });
})();
