// The figures under the pointer. The report is whole without this.
for (const plot of document.querySelectorAll("[data-readout]")) {
  const [places, joined, rows] = JSON.parse(plot.dataset.readout);
  const headings = joined.split("\t");
  const series = rows.map(([name, colour, texts]) => [name, colour, texts.split("\t")]);
  const add = (parent, tag, text = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
  const rule = Object.assign(add(plot, "span"), { className: "readout", hidden: true });
  const box = add(rule, "span");
  const show = (event) => {
    const frame = plot.getBoundingClientRect();
    const at = ((event.clientX - frame.left) / frame.width) * 100;
    const miss = (index) => Math.abs(places[index] - at);
    const nearest = places.reduce((best, _, index) => (miss(index) < miss(best) ? index : best), 0);
    box.replaceChildren();
    add(box, "b", headings[nearest]);
    for (const [name, colour, texts] of series) {
      if (!texts[nearest]) continue;
      const line = add(box, "span");
      add(line, "i").style.background = colour;
      line.append(`${name} ${texts[nearest]}`);
    }
    rule.hidden = false;
    rule.style.left = `${places[nearest]}%`;
    const x = (places[nearest] / 100) * frame.width;
    const fits = x + box.offsetWidth + 8 < frame.width;
    box.style.left = `${fits ? 8 : Math.max(-box.offsetWidth - 8, -x - 40)}px`;
  };
  plot.addEventListener("pointermove", show);
  plot.addEventListener("pointerdown", show);
  plot.addEventListener("pointerleave", (event) => (rule.hidden = event.pointerType === "mouse"));
}
// Paper cannot be clicked, so all that is folded opens for it.
addEventListener("beforeprint", () => {
  const shut = document.querySelectorAll("details:not([open])");
  shut.forEach((fold) => (fold.open = true));
  addEventListener("afterprint", () => shut.forEach((fold) => (fold.open = false)), { once: true });
});
