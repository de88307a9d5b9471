import type { NumericArray, Tensor } from '../../../base/tensor.js';
import type { Target } from '../../format.js';
import { noteOfLostCrs, wktOf } from '../../support/crs.js';
import { transpose } from '../../support/layout.js';
import { store } from '../../support/store.js';
import { DEFAULT_VARIABLE } from '../../support/variables.js';
import type { Attribute } from './attributes.js';
import { mapDimensions, mappingAttributes, type NewDimension } from './cf/place.js';
import { packingAttributes } from './cf/repacking.js';
import { leafOf, type Grid } from './container.js';
import { inMemory, toGrid } from './copy.js';

// The grid that a new file is made from, for a tensor of another format.

const MAPPING = 'crs';
const TIME = { standard_name: 'time', units: 'seconds since 1970-01-01', calendar: 'standard', axis: 'T' };

function defined(attributes: Record<string, Attribute | undefined> = {}): Map<string, Attribute> {
  return new Map(Object.entries(attributes).filter((entry): entry is [string, Attribute] => entry[1] !== undefined));
}

/** Each axis under a name that NetCDF allows, with its labels as coordinates if they are numbers. */
function dimensionsFor({
  shape,
  axes,
  dates,
  raster = {},
  variable = DEFAULT_VARIABLE,
}: Target): NewDimension[] | undefined {
  const dimensions = axes?.map(({ name, labels }): NewDimension => {
    const values = labels?.map((label) => (label.trim() ? Number(label) : NaN));
    return { name: name.replace(/[^\p{L}\d_]+/gu, '_'), values: values?.every(Number.isFinite) ? values : undefined };
  });
  if (raster.transform) dimensions?.splice(0, 2, ...mapDimensions(raster, shape[0], shape[1]));
  if (dates) dimensions?.splice(2, 1, { name: 'time', values: [...dates], attributes: TIME });
  else if (raster.wavelengths && raster.wavelengths.centres.length === shape.at(2)) {
    const attributes = { standard_name: 'radiation_wavelength', units: raster.wavelengths.unit };
    dimensions?.splice(2, 1, { name: 'wavelength', values: raster.wavelengths.centres, attributes });
  }
  const taken = ['', leafOf(variable), MAPPING];
  return dimensions?.map((dimension, axis) => {
    taken.push(taken.includes(dimension.name) ? `${dimension.name}_${axis}` : dimension.name);
    return { ...dimension, name: taken[taken.length - 1] };
  });
}

/** A grid of one array that came from another format or from none, with its coordinates and its place. */
export function gridOfTensor(tensor: Tensor<NumericArray>, target: Target): Grid {
  const { raster = {}, variable = DEFAULT_VARIABLE, dtype, shape, note } = target;
  const { transform, crs, scalings = [], unit, wavelengths } = raster;
  const attributes = packingAttributes({ ...target, scaling: scalings.length === 1 ? scalings[0] : target.scaling });
  if (unit) attributes.set('units', unit);
  if (scalings.length > 1) note('The scale and offset of each band are left out, and not applied: CF has one for all.');
  if (wavelengths?.widths) note('The widths of the bands are left out.');
  if (crs && !wktOf(crs))
    note(
      crs.epsg
        ? `The coordinate system is given by its code alone, EPSG:${crs.epsg}, which few programs read.`
        : noteOfLostCrs(crs),
    );

  const dimensions = dimensionsFor(target);
  const arrays = (dimensions ?? []).flatMap(({ name, values, attributes: own }) =>
    values
      ? [inMemory(name, { data: Float64Array.from(values), shape: [values.length] }, 'float64', [name], defined(own))]
      : [],
  );
  if (transform ?? crs) {
    attributes.set('grid_mapping', MAPPING);
    arrays.push(
      inMemory(MAPPING, { data: Int32Array.of(0), shape: [] }, 'int32', [], defined(mappingAttributes(raster))),
    );
  }
  // CF and GDAL expect a map's rows and columns last.
  const order = shape.map((_, axis) => (transform ? (axis + 2) % shape.length : axis));
  const names = dimensions && order.map((axis) => dimensions[axis].name);
  arrays.push(inMemory(variable, transpose(store(tensor, target), order), dtype, names, attributes));
  return toGrid(
    new Map([['', defined({ Conventions: transform && 'CF-1.8', history: target.history })]]),
    arrays,
    target,
  );
}
