// Prints, as JSON, the table of methods, models and tolerances in WebPPL's inference tests:
//
//   node read-table.cjs WEBPPL-FOLDER/tests/test-inference.js

const fs = require("node:fs");
const vm = require("node:vm");

// The file builds its table and then registers tests; with these stand-ins it registers none.
const inert = new Proxy(() => {}, { get: () => inert, apply: () => 1 });
const scope = { require: () => inert, exports: {}, console: inert };
vm.runInNewContext(fs.readFileSync(process.argv[2], "utf8"), scope);
console.log(JSON.stringify(scope.tests));
