// Shows the program that the address names, or else the first.

import { find, findAll, make } from "./dom.js";
import { unpackScene } from "./scene.js";
import { Workbench } from "./workbench.js";

/** @type {Workbench | null} */
let workbench = null;

async function showProgram() {
  workbench?.close();
  workbench = null;
  const [articles, address] = [findAll(document, "article"), location.hash];
  const article = articles.find(({ id }) => `#${id}` === address) ?? articles.at(0);
  if (!article) return;
  for (const other of articles) other.hidden = other !== article;
  for (const link of findAll(document, ".index a")) {
    link.closest("tr")?.classList.toggle("current", link.getAttribute("href") === `#${article.id}`);
  }
  try {
    const scene = await unpackScene(find(document, `#${article.dataset.scene}`, HTMLScriptElement).text);
    // The reader may have moved on meanwhile.
    if (location.hash === address && !workbench) workbench = new Workbench(article, scene);
  } catch (error) {
    article.classList.remove("live");
    article.prepend(
      make("p", "card", `This browser can't show the view, the charts and the listing: ${String(error)}`),
    );
    throw error;
  }
}

addEventListener("hashchange", showProgram);
addEventListener("beforeprint", () => workbench?.prepareToPrint());
await showProgram();
