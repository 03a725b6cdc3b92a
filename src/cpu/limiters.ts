// `deviations` holds a face's values less the cell's average, one state per Gauss point.

/** Scales each variable's deviations until they lie between its `lowest` and `highest`. */
export function limitToBounds(deviations: Float64Array, lowest: Float64Array, highest: Float64Array): void {
  const width = lowest.length;
  for (let variable = 0; variable < width; variable++) {
    let scale = 1;
    for (let i = variable; i < deviations.length; i += width) {
      if (deviations[i] > highest[variable]) scale = Math.min(scale, highest[variable] / deviations[i]);
      if (deviations[i] < lowest[variable]) scale = Math.min(scale, lowest[variable] / deviations[i]);
    }
    for (let i = variable; i < deviations.length; i += width) deviations[i] *= scale;
  }
}
