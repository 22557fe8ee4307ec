// Without scripts the page is whole; it only lacks the filter.
const filter = document.getElementById("filter");
const rules = [...document.querySelectorAll(".rules > li")];

function applyFilter() {
  const words = filter.elements.words.value.toLowerCase().split(/\s+/);
  const status = filter.elements.status.value;
  for (const rule of rules) {
    const text = rule.textContent.toLowerCase();
    const wanted = status === "" || rule.dataset.status === status;
    rule.hidden = !(wanted && words.every((word) => text.includes(word)));
  }
  const shown = rules.filter((rule) => !rule.hidden).length;
  document.getElementById("shown").textContent = `${shown} of ${rules.length} rules shown`;
}

function openLinkedCase(hash) {
  let target = document.getElementById(hash.slice(1));
  for (; target instanceof HTMLDetailsElement; target = target.parentElement) target.open = true;
}

filter.hidden = false;
filter.addEventListener("input", applyFilter);
filter.addEventListener("submit", (event) => event.preventDefault());
addEventListener("click", (event) => openLinkedCase(event.target.hash ?? ""));
openLinkedCase(location.hash);
applyFilter();
