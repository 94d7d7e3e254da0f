// The browser's half of the shell: it owns the address, and runs the one poll that draws every region.
//
// This file alone relies on how Dash behaves inside; requirements.txt holds the range that is tested.
// - A dcc.Link pushes its address and cancels the click, without an event of its own that is public.
// - Children that `set_props` inserts start no callbacks, and are updated in place where their type stays.
(() => {
  const hydrodash = (window.hydrodash ??= {});
  const clientside = (window.dash_clientside ??= {});
  const isOnPage = (id) => {
    try {
      return Boolean(dash_component_api.getLayout(id)?.props);
    } catch {
      return false; // Dash throws for an id that it has never laid out.
    }
  };
  const set = (id, props) => isOnPage(id) && clientside.set_props(id, props);
  const stored = (id) => dash_component_api.getLayout(id).props.data;

  // The values of the running callback's inputs. A family of controls gives an object, by name.
  const inputs = () => clientside.callback_context.inputs_list.map((input) =>
    Array.isArray(input) ? Object.fromEntries(input.map(({ id, value }) => [Object.values(id)[0], value])) : input.value);

  // ---- The address

  const here = () => Object.fromEntries(new URLSearchParams(location.search));
  const search = (query) => {
    const text = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null && value !== ""));
    return text.size ? `?${text}` : "";
  };
  const asText = (value) =>
    Array.isArray(value) ? value.map(encodeURIComponent).join() : typeof value === "boolean" ? (value ? "1" : "") : value;

  let moves = 0;
  let known; // the address without its fragment, which Back may change alone
  const moved = () => {
    known = location.pathname + location.search;
    set("shell-address", { data: { path: location.pathname, query: here(), moves: ++moves } });
  };
  hydrodash.go = (href) => {
    history.pushState({}, "", href);
    window.scrollTo(0, 0);
    moved();
  };
  window.addEventListener("popstate", () => known !== location.pathname + location.search && moved());
  document.addEventListener("click", (event) => {
    if (event.defaultPrevented && event.composedPath().some((each) => each.href === location.href)) moved();
  });

  function write(changes, how) {
    if (stored("shell-frame") !== moves) return; // the visitor has left this page
    const { page, project } = stored("shell-query");
    const [before, after] = [{}, changes].map((each) => location.pathname + search({ ...here(), project, ...each }));
    if (after === before) return;
    if (how === "open") return hydrodash.go(after);
    history[`${how}State`]({}, "", after);
    known = location.pathname + location.search;
    set("shell-query", { data: { ...here(), page } });
  }

  // See `navigation.in_address`.
  hydrodash.chose = (keys, how, drop) => {
    const chosen = inputs().flatMap((value, at) => (value?.constructor === Object ? Object.entries(value) : [[keys[at], value]]));
    write(Object.fromEntries([...drop.map((key) => [key, null]), ...chosen.map(([key, value]) => [key, asText(value)])]), how);
  };
  hydrodash.remember = (changes) => write(changes, "replace");

  clientside.shell = {
    start: moved,
    // See `navigation.go_to` and `navigation.remember`.
    obey({ href, on, changes, how }) {
      if (href) hydrodash.go(href);
      else if (Object.entries(on).every(([key, value]) => value == stored("shell-query")[key])) write(changes, how);
      set("shell-tick", { data: { acted: performance.now() } });
    },
    pickProject(project) {
      if (project && project !== stored("shell-query").project) hydrodash.go(location.pathname + search({ project }));
    },
    links(query, { pages }) {
      const { project, input, output, run } = query || {};
      const page = pages.find((each) => each.name === query?.page);
      document.title = page ? `${page.label} · Hydrodash` : "Hydrodash";
      return [
        pages.map((each) => each.href + search({ project, input, output, run })),
        pages.map((each) => (each === page ? "current" : "")),
      ];
    },
  };

  // ---- The poll

  const PAUSE_MS = { eager: 80, busy: 500, idle: 2000 };
  const EAGER_MS = 3000; // after a click
  let laidOut, shown, asking, timer, eagerUntil, lost;
  const tick = () => set("shell-tick", { data: { at: performance.now() } });

  // Called on each tick, and when the address or a region's field changes. A new address overtakes the
  // request under way, whose answer is dropped. Anything else waits for it, so a slider cannot flood the server.
  hydrodash.watch = (ticked, frame, query, names) => {
    if (ticked?.acted) eagerUntil = performance.now() + EAGER_MS;
    if (frame !== laidOut) [laidOut, shown] = [frame, {}];
    const address = JSON.stringify([frame, query]);
    if (asking?.address === address) return void (asking.again = true);
    const fields = inputs().slice(-names.length).map((value, at) => [names[at], value]).filter(([, value]) => value != null);
    ask((asking = { address }), { query: query ?? {}, fields: Object.fromEntries(fields), shown: shown ?? {} });
  };

  async function ask(turn, question) {
    clearTimeout(timer);
    const start = performance.now();
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(question) };
    const response = await fetch(stored("shell-pages").regions, options).catch(() => null);
    const answer = response?.ok ? await response.json().catch(() => null) : null;
    if (turn !== asking || hydrodash.leaving) return;
    // When a session has ended, reloading leads to the sign-in page and then back here.
    if (response?.status === 401) return location.reload();
    if (answer && lost && stored("shell-frame") !== moves) moved();
    lost = !answer;
    document.getElementById("shell-offline").hidden = !lost;
    const took = performance.now() - start;
    asking = null;
    if (answer && stored("shell-frame") === laidOut) {
      shown = answer.shown;
      for (const [id, props] of answer.changes) set(id, props);
    }
    const pace = !answer?.busy ? "idle" : start < eagerUntil ? "eager" : "busy";
    // A page that is slow to draw asks less often, and so leaves the processor to the workers.
    const pause = Math.max(PAUSE_MS[pace], pace === "busy" ? Math.min(10 * took, 10000) : 0);
    // What was just drawn may hold new fields.
    timer = setTimeout(tick, turn.again || answer?.more || (pace === "idle" && answer?.changes.length) ? 0 : pause);
  }
})();
