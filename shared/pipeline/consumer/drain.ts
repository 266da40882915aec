/** Repeats a piece of work until it says that nothing is left. */
export async function drain(work: () => Promise<{ readonly more: boolean } | undefined>): Promise<void> {
  let outcome = await work();
  while (outcome?.more) outcome = await work();
}
