// Opens a report as a reader would, and prints what the browser made of it: read_report.cjs BROWSER URL
const { chromium } = require("../../js_runtime/node_modules/playwright-core");

function describe() {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const names = (root) => [...new Set(all("*", root).map((element) => element.localName))];
  const picture = (image) => {
    const bytes = Uint8Array.from(atob(image.src.split(",")[1]), (character) => character.charCodeAt(0));
    const svg = new DOMParser().parseFromString(new TextDecoder().decode(bytes), "image/svg+xml");
    const texts = all("text", svg).map((text) => text.textContent);
    return { width: image.naturalWidth, elements: names(svg), texts };
  };
  const blocks = all("pre.printed, figure[data-kind]").map((block) => ({
    kind: block.dataset.kind ?? "text",
    text: block.textContent,
    pictures: all("img", block).map(picture),
  }));
  const ids = all("[id]").map((element) => element.id);
  const overflows = document.documentElement.scrollWidth > window.innerWidth;
  return {
    title: document.title,
    elements: names(document),
    images: all("img").length,
    ids,
    overflows,
    blocks,
  };
}

async function main([executablePath, url]) {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
    const requests = [];
    const complaints = [];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => complaints.push(message.text()));
    await page.goto(url);
    console.log(JSON.stringify({ ...(await page.evaluate(describe)), requests, complaints }));
  } finally {
    await browser.close();
  }
}

main(process.argv.slice(2));
