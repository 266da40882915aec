// Preloaded into every Node process of the tests. V8 optimises hot code on another thread, which costs nothing while
// a core is idle. The tests leave none idle, and most of their processes end before that work has paid.
// The results are the same. Later versions of Node have no such flag.
if (process.versions.node.startsWith("20.")) require("node:v8").setFlagsFromString("--interrupt-budget=1000000");
