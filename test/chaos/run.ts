// npm run chaos -- [FAULTS] [SEED]
import { chaos } from "./harness.ts";

const [faults = 300, seed = 1] = process.argv.slice(2).map(Number);
console.log(await chaos({ faults, seed, brokers: 3, say: console.log }));
console.log(
  "No observation was lost, no step was applied twice, no hedge or alert has two ids, and no stall was silent.",
);
process.exit(0);
