// Runs the `main` of a wasm32-unknown-unknown program, which may call nothing outside itself.
import { readFileSync } from "node:fs";

const module = new WebAssembly.Module(readFileSync(process.argv[2]));
const imports = {};
for (const { module: from, name } of WebAssembly.Module.imports(module)) {
  imports[from] ??= {};
  imports[from][name] = () => {
    throw new Error(`the program called ${from}.${name}`);
  };
}
process.exitCode = new WebAssembly.Instance(module, imports).exports.main(0, 0);
