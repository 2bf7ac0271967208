// Usage: node visit.js CHROMIUM PLAN.json
// Opens local pages in headless Chromium with the network off, uses them with the mouse and the
// keyboard, and prints what it saw as JSON. It talks to the browser through a pipe.
// The plan is a list of visits: {page, width, explorer, search, shot, whole}.
"use strict";
const { spawn } = require("child_process");
const fs = require("fs");
const os = require("os");
const path = require("path");
const { pathToFileURL } = require("url");

const FIRST_SCREEN = 900;
const PATIENCE_MS = 40000;
const profile = fs.mkdtempSync(path.join(os.tmpdir(), "chromium"));
const browser = spawn(process.argv[2], [
  "--headless", "--hide-scrollbars", "--disable-gpu", "--disable-quic", "--no-first-run",
  "--disable-sync",
  "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
  "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe", `--user-data-dir=${profile}`,
  // Chromium does not start as root with its sandbox.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []), "about:blank",
], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });

const waiting = new Map();
let [sent, unread, onEvent] = [0, "", () => {}];
browser.stdio[4].setEncoding("utf8").on("data", (text) => {
  const messages = (unread + text).split("\0");
  unread = messages.pop();
  for (const message of messages.map(JSON.parse)) (waiting.get(message.id) || onEvent)(message);
});

function send(method, params = {}, sessionId = undefined) {
  browser.stdio[3].write(JSON.stringify({ id: ++sent, method, params, sessionId }) + "\0");
  return new Promise((resolve, reject) => waiting.set(sent, ({ result, error }) => (
    error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result)
  )));
}

async function openTab(plan, seen) {
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  const { sessionId } = await send("Target.attachToTarget", { targetId, flatten: true });
  const call = (method, params) => send(method, params, sessionId);
  onEvent = ({ method, params }) => {
    if (method === "Runtime.exceptionThrown") {
      seen.errors.push(params.exceptionDetails.exception?.description ?? params.exceptionDetails.text);
    } else if (method === "Runtime.consoleAPICalled" && params.type === "error") {
      seen.errors.push(params.args.map((x) => x.value ?? x.description).join(" "));
    } else if (method === "Network.requestWillBeSent" && !/^(data|blob):/.test(params.request.url)) {
      seen.requests.push(params.request.url);
    }
  };
  await call("Runtime.enable");
  await call("Network.enable");
  await call("Network.emulateNetworkConditions", {
    offline: true, latency: 0, downloadThroughput: -1, uploadThroughput: -1,
  });
  await call("Emulation.setDeviceMetricsOverride", {
    width: plan.width, height: plan.height || FIRST_SCREEN, deviceScaleFactor: 1, mobile: plan.width < 500,
  });
  await call("Page.navigate", { url: pathToFileURL(plan.page).href });

  // Runs a function in the page.
  const ask = async (fun, ...args) => {
    const expression = `(${fun})(...${JSON.stringify(args)})`;
    const answer = await call("Runtime.evaluate", { expression, returnByValue: true });
    if (answer.exceptionDetails) throw new Error(answer.exceptionDetails.exception.description);
    return answer.result.value;
  };
  const until = async (fun, ...args) => {
    for (const start = Date.now(); !(await ask(fun, ...args));) {
      if (seen.errors.length > 0 || Date.now() - start > PATIENCE_MS) throw new Error(`Never: ${fun}`);
      await new Promise((resume) => setTimeout(resume, 100));
    }
  };
  const point = async (selector, click) => {
    const at = await ask((selector) => {
      const node = Array.from(document.querySelectorAll(selector)).pop();
      node.scrollIntoView({ block: "center" });
      const box = node.getBoundingClientRect();
      return { x: Math.max(box.left + Math.min(box.width / 2, 30), 20), y: box.top + box.height / 2 };
    }, selector);
    for (const type of ["mouseMoved", ...(click ? ["mousePressed", "mouseReleased"] : [])]) {
      await call("Input.dispatchMouseEvent", { type, ...at, button: "left", clickCount: 1 });
    }
  };
  return { call, ask, until, point, close: () => send("Target.closeTarget", { targetId }) };
}

// Searches, chooses the last row that was found, points at the volcano and sorts by the last column.
async function use(tab, plan, seen) {
  const root = `#explore-${plan.explorer}`;
  const rows = `${root} .rt-tbody .rt-tr:not(.rt-tr-pad)`;
  const cells = () => tab.ask((rows) => Array.from(document.querySelectorAll(rows), (row) => (
    Array.from(row.children, (cell) => cell.textContent.replace("\u200b", ""))
  )), rows);
  await tab.point(`${root} .rt-th`, true);
  await tab.until((root) => document.querySelector(`${root} [aria-sort=ascending]`) !== null, root);
  seen.sorted = (await cells()).map((row) => row.pop());
  if (await tab.ask((root) => document.querySelector(`${root} .volcano .mark`) !== null, root)) {
    await tab.point(`${root} .volcano .mark`, false);
    await tab.until((root) => !document.querySelector(`${root} .volcano .tip`).hidden, root);
    seen.tip = await tab.ask((root) => document.querySelector(`${root} .volcano .tip`).textContent, root);
  }
  await tab.point(`${root} input`, true);
  await tab.call("Input.insertText", { text: plan.search });
  await tab.until((rows, text) => Array.from(document.querySelectorAll(rows)).some(
    (row) => row.matches(".chosen") && row.textContent.includes(text),
  ), rows, plan.shown ?? plan.search);
  await tab.point(rows, true);
  await tab.until((rows) => Array.from(document.querySelectorAll(rows)).pop().matches(".chosen"), rows);
  seen.rows = await cells();
  Object.assign(seen, await tab.ask((root) => ({
    title: document.querySelector(`${root} .detail svg`).getAttribute("aria-label"),
    marks: document.querySelectorAll(`${root} .detail .mark`).length,
  }), root));
  await tab.point(`${root} .detail .mark`, false);
  seen.detail_tip = await tab.ask((root) => document.querySelector(`${root} .detail .tip`).textContent, root);
}

async function visit(plan) {
  const seen = { errors: [], requests: [] };
  const tab = await openTab(plan, seen);
  try {
    await tab.until(() => document.readyState === "complete" && document.querySelector(".explorer") &&
      !document.querySelector(".explorer .rows") && document.querySelector(".explorer .rt-tr.chosen") !== null);
    Object.assign(seen, await tab.ask(() => ({
      heading: document.querySelector("h1").innerText,
      answer_ends: document.querySelector(".overview").getBoundingClientRect().bottom,
      page_width: document.documentElement.scrollWidth,
      blank_images: Array.from(document.images).filter((image) => image.naturalWidth === 0).length,
    })));
    if (plan.search) await use(tab, plan, seen);
    seen.injected = await tab.ask(() => "injected" in window || document.querySelector("marquee") !== null);
  } catch (error) {
    seen.errors.push(error.message);
  }
  if (plan.shot) {
    await tab.ask(() => window.scrollTo(0, 0));
    const height = plan.whole ? await tab.ask(() => document.documentElement.scrollHeight) : plan.height || FIRST_SCREEN;
    const { data } = await tab.call("Page.captureScreenshot", {
      captureBeyondViewport: Boolean(plan.whole), clip: { x: 0, y: 0, width: plan.width, height, scale: 1 },
    });
    fs.writeFileSync(plan.shot, Buffer.from(data, "base64"));
  }
  await tab.close();
  return seen;
}

async function main() {
  const seen = [];
  for (const plan of JSON.parse(fs.readFileSync(process.argv[3], "utf8"))) seen.push(await visit(plan));
  console.log(JSON.stringify(seen));
}

browser.on("exit", () => fs.rmSync(profile, { recursive: true, force: true, maxRetries: 10 }));
main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
}).finally(() => send("Browser.close"));
