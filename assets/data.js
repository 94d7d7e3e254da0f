// Uploads of the Data page. pages/data/transfer.py is the other half, and says why files stay here.
(() => {
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const MEGABYTE = 2 ** 20;
  const typed = (id) => document.getElementById(id)?.value;
  const zones = new WeakMap(); // by element, so that a draft ends with its page

  class Zone {
    constructor(element) {
      Object.assign(this, JSON.parse(element.dataset.upload), { element, count: 0 });
      this.reset();
    }

    static around(target) {
      const element = target?.closest?.("[data-upload]");
      if (element && !zones.has(element)) zones.set(element, new Zone(element));
      return zones.get(element);
    }

    reset() {
      Object.assign(this, { files: [], edits: {}, menus: {}, shown: {}, plotted: null });
    }

    refuse(text, values = {}) {
      const box = this.element.querySelector(".upload-refusal");
      box.textContent = text.replace(/\{(\w+)\}/g, (field, name) => values[name] ?? field);
      if (text) box.scrollIntoView({ block: "nearest" });
    }

    progress(stage, fraction) {
      this.element.ariaBusy = String(Boolean(stage));
      this.element.querySelector(".upload-stage").textContent = stage ? this.words[stage] : "";
      const bar = this.element.querySelector("progress");
      if (fraction) bar.value = fraction;
      else bar.removeAttribute("value");
    }

    async add(chosen) {
      if (!chosen.length || this.storing) return;
      if (this.zone !== "series") this.reset();
      const large = chosen.find((file) => file.size > this.limitMb * MEGABYTE);
      if (large) return this.refuse(this.words.large, { name: large.name, limit: this.limitMb });
      const all = [...this.files.map((file) => file.blob), ...chosen];
      if (all.length > this.mostFiles || all.reduce((sum, file) => sum + file.size, 0) > this.limitMb * MEGABYTE) {
        return this.refuse(this.words.together, { limit: this.limitMb, count: this.mostFiles });
      }
      const added = [];
      for (const file of chosen) {
        try {
          // A copy, so that what is imported is what was shown even if the file is saved again meanwhile.
          const blob = this.zone === "project" ? file : new Blob([await file.arrayBuffer()]);
          added.push({ key: `f${++this.count}`, name: file.name, blob });
        } catch {
          return this.refuse(this.words.unreadable, { name: file.name });
        }
      }
      this.files.push(...added);
      this.send();
    }

    remove(keep) {
      const forget = this.files.filter((file) => !keep(file)).map((file) => file.digest);
      this.files = this.files.filter(keep);
      if (!this.files.length) this.reset();
      this.send({ forget });
    }

    send(extra = {}, everything = false) {
      if (this.storing) return;
      this.request?.abort();
      this.storing = this.zone !== "series" || Boolean(extra.confirm);
      const { zone, project, edits, menus, plotted, revision } = this;
      const files = this.files.map(({ key, name, digest }) => ({ key, name, digest }));
      const order = { zone, project, edits, menus, plotted, revision, files, name: typed("data-name"), system: typed("data-system"), ...extra };
      const form = new FormData();
      form.append("order", new Blob([JSON.stringify(order)]), "order");
      for (const file of this.files) if (everything || !file.digest) form.append(file.key, file.blob, "file");

      const request = (this.request = new XMLHttpRequest());
      const lastLine = () => JSON.parse(request.responseText.split("\n").slice(0, -1).findLast(Boolean) ?? "{}");
      request.upload.onprogress = (event) =>
        event.loaded < event.total ? this.progress("sending", event.loaded / event.total) : this.progress("working");
      request.onprogress = () => request.status === 200 && this.progress("working", lastLine().progress);
      request.onload = request.onerror = () => {
        this.storing = false;
        this.progress(null);
        const streamed = request.getResponseHeader("Content-Type")?.includes("ndjson");
        const answer = streamed ? lastLine() : {};
        if (!this.element.isConnected) return;
        if (answer.resend) this.send(extra, true);
        else if (answer.props) this.show(answer);
        else this.fail(answer.error ?? this.words[[200, 400, 401, 403].includes(request.status) && !streamed ? "refused" : "lost"]);
      };
      request.open("POST", this.url);
      request.setRequestHeader("X-Requested-With", "XMLHttpRequest");
      this.refuse("");
      this.progress("sending");
      request.send(form);
    }

    fail(text) {
      this.files = this.files.filter((file) => file.digest); // only those on show can be removed by hand
      this.refuse(text);
    }

    show({ go, props, digests, shown, revision }) {
      if (go) return window.hydrodash.go(go);
      Object.assign(this, { shown, revision });
      for (const file of this.files) file.digest = digests[file.key];
      for (const [id, changes] of Object.entries(props)) clientside.set_props(id, changes);
    }
  }

  const draft = () => Zone.around(document.getElementById("data-series-drop"));

  clientside.data = {
    // Adds a table that the server made to the draft, as if it had been dropped.
    addFile(file) {
      if (file) draft()?.add([new File([file.text], file.name)]);
    },
    edited(changes) {
      const zone = draft();
      if (!zone || !changes?.length) return;
      for (const { data, colId, value } of changes) {
        (zone.edits[data.key] ??= {})[colId] = colId === "include" ? Boolean(value) : String(value ?? "").trim();
      }
      zone.send();
    },
    plot(rows) {
      const zone = draft();
      if (!zone || !rows?.length || zone.plotted === rows[0].key) return;
      zone.plotted = rows[0].key;
      zone.send();
    },
    chose(values, ids) {
      const zone = draft();
      const changed = ids.map((id, at) => [id["data-menu"], values[at]]).filter(([key, value]) => value != null && zone && key in zone.shown && zone.shown[key] !== value);
      for (const [key, value] of changed) zone.menus[key] = zone.shown[key] = value;
      if (changed.length) zone.send();
    },
  };

  document.addEventListener("click", ({ target }) => {
    const control = target.closest?.(".drop-zone, [data-action], [data-remove-file]");
    const { action, removeFile } = control?.dataset ?? {};
    if (control?.matches(".drop-zone")) {
      const zone = Zone.around(control);
      const input = Object.assign(document.createElement("input"), { type: "file", multiple: zone.many });
      input.onchange = () => zone.add([...input.files]);
      input.click();
    } else if (removeFile) draft().remove((file) => file.key !== removeFile);
    else if (action === "discard") draft()?.remove(() => false);
    else if (action === "confirm") draft()?.send({ confirm: true });
  });

  // A file dropped anywhere on the page goes to its drop zone; the browser would leave the page to open it.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const button = event.target.closest?.(".drop-zone") ?? document.querySelector("[data-upload] > .drop-zone");
      if (!button || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      button.classList.toggle("over", type === "dragover");
      if (type === "drop") Zone.around(button)?.add([...event.dataTransfer.files]);
    });
  }

  L.Map.addInitHook(function () {
    this.on("click", ({ latlng }) => {
      if (!this.getContainer().closest(".placing")) return;
      const { lat, lng } = latlng.wrap();
      clientside.set_props("data-map-click", { data: { lat, lng, at: Date.now() } });
    });
  });
})();
