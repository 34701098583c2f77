// Opens the example page as a visitor would, and prints what it shows: visit_page.cjs BROWSER URL [SCREENSHOT]
const { chromium } = require("../../../js_runtime/node_modules/playwright-core");

async function shown(page) {
  await page.waitForSelector('#result[aria-busy="false"], #error:not([hidden])');
  return page.evaluate(() => {
    const text = (id) => document.getElementById(id).textContent;
    const bars = [...document.querySelectorAll("#bars rect")].map((bar) => bar.height.baseVal.value);
    return { error: text("error"), flips: text("flips"), mean: text("mean"), logZ: text("log-z"), bars };
  });
}

async function main([executablePath, url, screenshot]) {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 900, height: 860 } });
    await page.goto(url);
    const first = await shown(page);
    if (screenshot) await page.screenshot({ path: screenshot });
    for (let i = 0; i < 3; i++) await page.click("#tails");
    console.log(JSON.stringify([first, await shown(page)]));
  } finally {
    await browser.close();
  }
}

main(process.argv.slice(2));
