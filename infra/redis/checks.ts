// Whether Redis takes writes, and whether it would keep them.
import slotOf from "cluster-key-slot";
import { Cluster, type Redis } from "ioredis";

export type Client = Redis | Cluster;

const PROBE_LIFE_SECONDS = 60;
/** So many tags reach every one of a cluster's 16,384 slots. */
const MOST_TAGS = 110_000;

/** Writes a key that expires, on each master. */
export async function writeProbes(client: Client, prefix: string): Promise<void> {
  const tags = client instanceof Cluster ? tagForEachMaster(client) : ["0"];
  try {
    await Promise.all(tags.map((tag) => client.set(`${prefix}probe:{${tag}}`, "", "EX", PROBE_LIFE_SECONDS)));
  } catch (error) {
    // A replica may have taken a master's place.
    if (client instanceof Cluster) client.refreshSlotsCache();
    throw error;
  }
}

function tagForEachMaster({ slots }: Cluster): string[] {
  // The slots of a range share one list of nodes. Each heartbeat comes here, so only the ranges are looked into.
  const ranges = slots.filter((nodes, slot) => nodes !== slots[slot - 1]);
  const masters = new Set(ranges.flatMap((nodes) => nodes.slice(0, 1)));
  const tags = new Map<string | undefined, string>();
  for (let tag = 0; tag < MOST_TAGS; tag++) {
    const master = slots[slotOf(String(tag))]?.[0];
    if (!tags.has(master)) tags.set(master, String(tag));
    if ([...masters].every((each) => tags.has(each))) break;
  }
  return [...tags.values()];
}

/** From INFO, which hosted servers allow where they forbid CONFIG. */
export async function settingWarnings(client: Client, server: string): Promise<string[]> {
  if (!(client instanceof Cluster)) return warningsOf(client, server);

  const nameOf = ({ options }: Redis) => `Redis at ${options.host}:${options.port}`;
  const byMaster = await Promise.all(client.nodes("master").map((master) => warningsOf(master, nameOf(master))));
  return byMaster.flat().sort();
}

async function warningsOf(node: Redis, server: string): Promise<string[]> {
  const info = await node.info().catch(() => "");
  const field = (name: string) => new RegExp(`^${name}:(.*?)\\r?$`, "m").exec(info)?.[1];
  const warnings: string[] = [];

  // The volatile policies evict only keys that expire, and our data does not.
  const policy = field("maxmemory_policy");
  if (policy?.startsWith("allkeys") && Number(field("maxmemory")) > 0) {
    warnings.push(
      `${server} has the maxmemory-policy ${policy}, so it deletes stored data when it is full. Set it to noeviction.`,
    );
  }
  if (field("aof_enabled") === "0" && field("connected_slaves") === "0") {
    warnings.push(
      `${server} has no append-only file and no replica, so a crash loses all since its last snapshot. ` +
        "Set appendonly to yes.",
    );
  }
  return warnings;
}
