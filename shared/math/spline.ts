/** The natural cubic spline through two or more points with ascending x, for use between the first and the last. */
export function naturalSpline(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  const last = xs.length - 1;
  const width = (i: number) => xs[i + 1]! - xs[i]!;
  const slope = (i: number) => (ys[i + 1]! - ys[i]!) / width(i);

  // The second derivatives m solve h[i−1]·m[i−1] + 2(h[i−1] + h[i])·m[i] + h[i]·m[i+1] = 6(s[i] − s[i−1]).
  // With h the widths and s the slopes, that is a tridiagonal system: eliminate forward, then substitute back.
  const upper = new Float64Array(xs.length);
  const second = new Float64Array(xs.length);
  for (let i = 1; i < last; i++) {
    const pivot = 2 * (width(i - 1) + width(i)) - width(i - 1) * upper[i - 1]!;
    upper[i] = width(i) / pivot;
    second[i] = (6 * (slope(i) - slope(i - 1)) - width(i - 1) * second[i - 1]!) / pivot;
  }
  for (let i = last - 1; i > 0; i--) second[i]! -= upper[i]! * second[i + 1]!;

  return (x) => {
    let i = 0;
    while (i < last - 1 && x > xs[i + 1]!) i++;
    const right = (x - xs[i]!) / width(i);
    const left = 1 - right;
    const curvature = (left ** 3 - left) * second[i]! + (right ** 3 - right) * second[i + 1]!;
    return left * ys[i]! + right * ys[i + 1]! + (curvature * width(i) ** 2) / 6;
  };
}
