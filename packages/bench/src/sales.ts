import { mix } from './mix.js';

export interface Sale {
  id: number;
  region: string;
  product: number;
  customer: number;
  quantity: number;
  cents: number;
}

const REGIONS = ['north', 'south', 'east', 'west', 'centre'].flatMap((side) =>
  ['coast', 'hills', 'plain', 'city'].map((land) => `${side}-${land}`),
);

/** Sale `id`, of 5,000 products to 200,000 customers in 20 regions. */
export function sale(id: number): Sale {
  const what = mix(id);
  const who = mix(id + 1e8);
  return {
    id,
    region: REGIONS[what % REGIONS.length]!,
    product: (what >> 8) % 5000,
    customer: who % 200_000,
    quantity: 1 + ((who >> 20) % 9),
    cents: 100 + (mix(id + 2e8) % 50_000),
  };
}
