// In a file of its own, so that the messages and the dashboard can name the model without loading it.
export const GAS_CURVE_ID = "gas-curve";
