import { type Command, InvalidArgumentError, Option } from "commander";
import { EXTRAPOLATION_RULES } from "../../../../shared/rates/curves/choices.ts";
import { parseTenor } from "../../../../shared/rates/curves/tenor.ts";
import { BOND_MARKET_NAMES } from "../../../../shared/rates/instruments/choices.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { fileCommand, pipelineCommand } from "../../options/command-kinds.ts";
import { alphaOption, choice, envOption, ultimateForwardOption, withPipelineFlags } from "../../options/flags.ts";
import { isoDate, nameList, numberIn, parsedBy, shareIn, wholeNumberIn } from "../../options/parsers.ts";

const repeated = (text: string, earlier: string[] = []) => [...earlier, text];

function onlyOnce(text: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError("A book has one file of holdings. Join them into one.");
  return text;
}

function withBookFlags(command: Command, required: readonly ("liability" | "instruments")[]): Command {
  const liability = new Option("--liability <tenor|file>", "one tenor, or a file of cash flows; repeat it for several");
  const instruments = new Option(
    "--instruments <list>",
    "to hedge with: swap:10Y, future:ZN, bonds:FILE, holdings; 10Y or bond:10Y of constant maturity; di1",
  );
  return command
    .optionsGroup("The book:")
    .addOption(liability.argParser(repeated).makeOptionMandatory(required.includes("liability")))
    .option("--liability-column <heading>", "the file's amounts, as Total or Actives+Deferreds (default: its total)")
    .option("--liability-columns <list>", 'what its columns hold, as "Paid=date,3=amount"')
    .option("--liability-rows <ranges>", "the rows to read, as 5-40 (default: the whole table)")
    .option("--liability-unit <n>", "1000 for a file in thousands that does not say so", numberIn(1e-6, 1e12))
    .option("--liability-sheet <name>", "default: the first that has cash flows")
    .option("--book-date-format <format>", "of the liabilities and holdings, as DD/MM/YYYY (default: --date-format)")
    .addOption(instruments.argParser(nameList).makeOptionMandatory(required.includes("instruments")))
    .addOption(
      choice("--swaps <kind>", "default: ageing, with dated holdings or instruments", ["ageing", "constant-maturity"]),
    )
    .option("--amount <money>", "due at the liability's tenor (default: 1000000)", numberIn(1e-6, 1e15))
    .addOption(choice("--side <side>", "an asset is hedged by selling", ["liability", "asset"]))
    .option("--start <date>", "cash flows given by tenor age from here", isoDate)
    .option("--growth <percent>", "of every amount, a month", numberIn(-99, 100))
    .option("--lot <face>", "trade whole lots of this face value", numberIn(1e-6, 1e12))
    .option("--cost-bp <bp>", "of the value traded", numberIn(0, 1e4))
    .option("--cost-yield-bp <bp>", "the distance from mid, in bp of yield", numberIn(0, 1e3))
    .option("--cost-per-lot <money>", "of each lot traded", numberIn(0, 1e12))
    .option("--max-gross <n>", "the most that the weights may sum to, without sign", numberIn(1e-6, 1e6))
    .option("--long-only", "no position against the hedge's direction")
    .option("--last-liquid-point <tenor>", "no longer instrument is traded", parsedBy(parseTenor))
    .addOption(choice("--estimate-on <part>", "`liquid` stops the model at the last liquid point", ["full", "liquid"]))
    .addOption(choice("--extrapolation <rule>", "past the last quote (default: flat-forward)", EXTRAPOLATION_RULES))
    .addOption(
      choice(
        "--extrapolate-from <start>",
        "default: the last quote, or for smith-wilson a last liquid point that is given",
        ["last-quote", "last-liquid-point"],
      ),
    )
    .addOption(ultimateForwardOption())
    .addOption(alphaOption())
    .option("--model <id>", "supplies the decay of factor-neutral and mse-optimal (default: ret-dcs-garch)")
    .option("--params <file>", "fixed parameters, in place of refits")
    .option("--decay <per-year>", "a fixed decay, in place of a model", numberIn(0.01, 20))
    .option(
      "--window <n>",
      "observations in each refit; a backtest scores what follows",
      wholeNumberIn(0, 20_000),
      1000,
    );
}

const withStrategyFlag = (command: Command): Command =>
  command.option("--strategy <name>", "default: efficient with dated instruments or a mandate, or else min-variance");

function withMandateFlags(command: Command): Command {
  return command
    .optionsGroup("The mandate:")
    .option("--lock <list>", "holdings or instruments that are never traded", nameList)
    .option("--short-bonds", "bonds may be sold short (default: only in a book without dated instruments)")
    .option("--no-short-bonds", "they may not, while swaps and futures still go either way")
    .option("--limit <name=min..max>", "on the net face, as swap:30Y=0..200e6; repeat it for several", repeated)
    .option("--cash <money|holdings>", "what may be spent on bonds (default: no limit)")
    .option("--least-ticket <face>", "no smaller trade, unless it closes a position", numberIn(1e-6, 1e15))
    .option("--hedge-ratio <share>", "of the liabilities' DV01 to offset, as 0.8 or 80%", shareIn(0, 2))
    .option("--hedge-ratio-band <share>", "how far the ratio may be from that (default: 0.02)", shareIn(0.001, 1))
    .option("--gross-price <n>", "efficient's price on the gross position (default: 0.001)", numberIn(0, 1))
    .option("--trading-price <n>", "efficient's price on trading (default: 0.001)", numberIn(0, 1))
    .addOption(choice("--error-horizon <span>", "the error that efficient minimises (default: day)", ["day", "month"]));
}

function withHoldingsFlags(command: Command): Command {
  return withMandateFlags(command)
    .optionsGroup("The holdings:")
    .option("--holdings <file>", "a custodian's list, or the columns id, coupon, maturity, face and price", onlyOnce)
    .option(
      "--holdings-date <date>",
      "of the holdings and their prices (default: the file's, or the last day)",
      isoDate,
    )
    .option("--holdings-columns <list>", 'what its columns hold, as "Nominal=face,3=coupon"')
    .option("--holdings-sheet <name>", "default: the first that has holdings")
    .addOption(choice("--market <name>", "sets the conventions (default: by the currency, or us)", BOND_MARKET_NAMES))
    .option("--settlement-days <n>", "of the bonds (default: the market's)", wholeNumberIn(0, 30));
}

function addRiskCommand(program: Command): void {
  const risk = fileCommand(program, {
    usage: "risk [files...]",
    description: "value holdings and liabilities, and say what they could lose",
    examples: [
      "risk yields.csv --holdings custodian.csv --liability pension.xlsx",
      "risk yields.csv --holdings gilts.csv --market uk --shift 2Y:-25,30Y:50 --move 2022-09-22..2022-09-27",
      "risk --book pension --config tenorline.yaml",
    ],
  });
  withHoldingsFlags(withStrategyFlag(withBookFlags(risk, [])))
    .optionsGroup("The risk:")
    .option("--level <share>", "of the value at risk (default: 0.99)", numberIn(0.8, 0.999))
    .option("--horizon <n>", "of the value at risk, in observations (default: 1)", wholeNumberIn(1, 260));
  const bookOptions = risk.options.filter(({ long }) => long !== "--json");
  risk
    .option("--shift <bp>", "a scenario, as 100 or 2Y:-25,10Y:50; repeat it for several", repeated)
    .option("--move <from..to>", "a scenario: the curve's move between two dates", repeated)
    .option("--history", "also each past day's profit, beside the value at risk stated the day before")
    .option("--csv", "the positions as CSV, or with --history the days")
    .optionsGroup("A book of the pipeline, in place of files:")
    .option("--book <id>", "give its latest report")
    .option("--curve <id>", "default: the one that has this book");
  withPipelineFlags(risk).action(async (files, flags, command: Command) => {
    const given = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
    const forFiles = given.filter((option) => bookOptions.includes(option)).map(({ long }) => long);
    if (flags.book !== undefined && forFiles.length > 0) {
      throw new InputError(
        `${forFiles[0]} is for files. A book of the pipeline takes its terms from the configuration.`,
      );
    }
    return (await import("./risk.ts")).risk(files, flags);
  });
}

export function addHedgingCommands(program: Command): void {
  addRiskCommand(program);

  const hedge = fileCommand(program, {
    usage: "hedge <files...>",
    description: "give the last day's trades and positions",
    examples: [
      "hedge yields.csv --liability pension.xlsx --holdings custodian.csv --instruments swap:10Y,swap:30Y,future:UB",
      "hedge yields.csv --liability 30Y --instruments 2Y,5Y,10Y --strategy efficient",
    ],
  });
  hedge.option("--csv", "the trades as CSV, for a dealer");
  withHoldingsFlags(withStrategyFlag(withBookFlags(hedge, ["instruments"]))).action(async (files, flags) =>
    (await import("./hedge.ts")).hedge(files, flags),
  );

  const backtest = fileCommand(program, {
    usage: "backtest <files...>",
    description: "score hedging strategies on history",
    examples: ["backtest yields.csv --liability 30Y --instruments 2Y,5Y,10Y --report hedges.html"],
  });
  withHoldingsFlags(withBookFlags(backtest, ["instruments"]))
    .optionsGroup("The backtest:")
    .option("--go-live <date>", "trade from the holdings on this day, as a live book would", isoDate)
    .option(
      "--strategies <list>",
      "beside the baselines (default: all, or efficient and key-rate with dated instruments)",
      nameList,
    )
    .option("--rebalance <rule>", "daily, weekly, monthly, or a drift such as 0.1 (default: daily)")
    .option("--trades", "also list each trade")
    .option("--frontier", "also run efficient at lower and higher prices")
    .option("--report <file>", "write an HTML page with charts, and with that frontier")
    .action(async (files, flags) => (await import("./backtest.ts")).runBacktest(files, flags));

  addListCommands(program);
}

function addListCommands(program: Command): void {
  const bookCommand = (about: Parameters<typeof pipelineCommand>[1]) =>
    pipelineCommand(program, about)
      .requiredOption("--book <id>", "the book")
      .addOption(envOption("--curve <id>", "default: the one that has this book"));

  bookCommand({
    usage: "trades",
    description: "give a book's latest list of trades, with the reason for each",
    examples: ["trades --book pension --config tenorline.yaml", "trades --book pension --csv > list.csv"],
  })
    .option("--date <date>", "of an earlier list", isoDate)
    .option("--csv", "as CSV, for a dealer; it can come back as fills")
    .action(async (flags) => (await import("./trades.ts")).trades(flags));

  bookCommand({
    usage: "fill [file]",
    description: "record what was really traded, from a broker's file",
    examples: ["fill fills.csv --book pension --curve usd"],
  })
    .option("--date-format <format>", "the order of a date's parts, as DD/MM/YYYY")
    .option("--columns <list>", 'what its columns hold, as "Executed At=price,Sym=instrument"')
    .option("--sheet <name>", "default: the first that has fills")
    .option("--none", "nothing of the latest list was traded")
    .action(async (file, flags) => (await import("./fill.ts")).fill(file, flags));

  bookCommand({
    usage: "reconcile <file>",
    description: "compare a custodian's holdings with a book's positions",
    examples: ["reconcile custodian.csv --book pension --config tenorline.yaml"],
  })
    .option("--holdings-columns <list>", 'what its columns hold, as "Nominal=face,3=coupon" (default: the book\'s)')
    .option("--holdings-sheet <name>", "default: the first that has holdings")
    .option("--date-format <format>", "the order of a date's parts, as DD/MM/YYYY")
    .action(async (file, flags) => (await import("./reconcile.ts")).reconcile(file, flags));
}
