import { expect, test } from "vitest";
import { parseLabel } from "../../../../shared/loaders/cells/labels.ts";

test.each(
  Object.entries({
    "1.5 Month": 0.125,
    "10 Yr": 10,
    "１０年": 10,
    "10J": 10,
    DGS10: 10,
    DGS3MO: 0.25,
    SVENY07: 7,
    "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_2Y10M": 34 / 12,
    "12M": 1,
    BC_1_5MONTH: 0.125,
    "BD.CDN.2YR.DQ.YLD": 2,
    ZC025YR: 0.25,
    "Australian Government 3 year bond": 3,
    "residual maturity of 10.0 years": 10,
    "6 mois": 0.5,
    "EUR swap 10Y vs 6M": 10,
    "USGG10YR Index": 10,
    "BBSIS.D.I.ZST.ZI.EUR.S1311.B.A604.R10XX.R.A.A._Z._Z.A": 10,
    BC_30YEARDISPLAY: undefined,
    T10Y2Y: undefined,
    "10Y-2Y": undefined,
    "5Y5Y": undefined,
    P1D: undefined,
  }),
)("the label %s is the tenor %s", (label, tenor) => {
  expect((parseLabel(label) as any)?.tenor).toBe(tenor);
});
