import { get } from "../api.js";
import { $, fill, option } from "../dom.js";

/** Fills a screen's picker, or says how to get an index. Gives the indexes by their ids. */
export async function offerIndexes(screen, picker, fits = () => true) {
  const indexes = (await get("terms")).indexes.filter(fits);
  fill(picker, indexes.map((index) => option(index.id)));
  const content = screen.querySelector(".needs-index");
  if (!indexes.length && !content.hidden) {
    content.hidden = true;
    content.before($("no-index").content.cloneNode(true));
  }
  return new Map(indexes.map((index) => [index.id, index]));
}
