// TPC-H's rows, and a stand-in for its generator: the same columns and ranges, but other values.
import { nameOf, oneOf, padded, pick } from './draws.js';

/** The rows of each table at scale factor 1. */
export const TABLE_ROWS = { lineitem: 6e6, orders: 1.5e6, customer: 150_000, part: 200_000, supplier: 10_000 };

export type Table = keyof typeof TABLE_ROWS;
export type Sizes = Readonly<Record<Table, number>>;
export type Row<Name extends Table> = ReturnType<(typeof standInRows)[Name]>;

const SEGMENTS = ['AUTOMOBILE', 'BUILDING', 'FURNITURE', 'HOUSEHOLD', 'MACHINERY'];
const PRIORITIES = ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-NOT SPECIFIED', '5-LOW'];
const INSTRUCTIONS = ['DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN'];
const MODES = ['REG AIR', 'AIR', 'RAIL', 'SHIP', 'TRUCK', 'MAIL', 'FOB'];
const GRADES = ['STANDARD', 'SMALL', 'MEDIUM', 'LARGE', 'ECONOMY', 'PROMO'];
const FINISHES = ['ANODIZED TIN', 'BURNISHED NICKEL', 'PLATED BRASS', 'POLISHED STEEL', 'BRUSHED COPPER'];
const PACK_SIZES = ['SM', 'LG', 'MED', 'JUMBO', 'WRAP'];
const PACKS = ['CASE', 'BOX', 'BAG', 'JAR', 'PKG', 'PACK', 'CAN', 'DRUM'];

/** Days count from the start of 1992. What is shipped after this one is still open. */
const TODAY = 1263;
const dateOf = (day: number): Date => new Date(Date.UTC(1992, 0, 1 + day));
const orderDay = (order: number): number => pick(order, 1, 2406);
const keyOf = (i: number, salt: number, size: number): bigint => BigInt(1 + pick(i, salt, size));
const comment = (i: number): string => `${nameOf(i)} ${nameOf(i + 1)}`;
const phone = (i: number): string => `${10 + pick(i, 20, 25)}-${padded(pick(i, 21, 1e9), 10)}`;

/** Of every 12 lines, three orders have 1, 4 and 7. */
const ORDER_OF_LINE = [0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2];

function lineitem(i: number, sizes: Sizes) {
  const place = ORDER_OF_LINE[i % 12]!;
  const order = Math.floor(i / 12) * 3 + place;
  const quantity = 1 + pick(i, 2, 50);
  const shipped = orderDay(order) + 1 + pick(i, 3, 121);
  const received = shipped + 1 + pick(i, 4, 30);
  return {
    l_orderkey: BigInt(order + 1),
    l_partkey: keyOf(i, 5, sizes.part),
    l_suppkey: keyOf(i, 6, sizes.supplier),
    l_linenumber: 1 + (i % 12) - ORDER_OF_LINE.indexOf(place),
    l_quantity: quantity,
    l_extendedprice: (quantity * (90_000 + pick(i, 7, 120_000))) / 100,
    l_discount: pick(i, 8, 11) / 100,
    l_tax: pick(i, 9, 9) / 100,
    l_returnflag: received > TODAY ? 'N' : oneOf(i, 10, ['R', 'A']),
    l_linestatus: (shipped > TODAY ? 'O' : 'F') as string,
    l_shipdate: dateOf(shipped),
    l_commitdate: dateOf(orderDay(order) + 30 + pick(i, 11, 61)),
    l_receiptdate: dateOf(received),
    l_shipinstruct: oneOf(i, 12, INSTRUCTIONS),
    l_shipmode: oneOf(i, 13, MODES),
    l_comment: comment(i),
  };
}

export const standInRows = {
  lineitem,
  orders: (i: number, sizes: Sizes) => ({
    o_orderkey: BigInt(i + 1),
    o_custkey: keyOf(i, 2, sizes.customer),
    o_orderstatus: (orderDay(i) > TODAY ? 'O' : 'F') as string,
    o_totalprice: pick(i, 3, 30_000_000) / 100,
    o_orderdate: dateOf(orderDay(i)),
    o_orderpriority: oneOf(i, 4, PRIORITIES),
    o_clerk: `Clerk#${padded(pick(i, 5, 1000), 9)}`,
    o_shippriority: 0,
    o_comment: comment(i),
  }),
  customer: (i: number) => ({
    c_custkey: BigInt(i + 1),
    c_name: `Customer#${padded(i + 1, 9)}`,
    c_address: nameOf(i),
    c_nationkey: BigInt(pick(i, 1, 25)),
    c_phone: phone(i),
    c_acctbal: pick(i, 2, 1_000_000) / 100,
    c_mktsegment: oneOf(i, 3, SEGMENTS),
    c_comment: comment(i),
  }),
  part: (i: number) => ({
    p_partkey: BigInt(i + 1),
    p_name: nameOf(i),
    p_mfgr: `Manufacturer#${1 + pick(i, 1, 5)}`,
    p_brand: `Brand#${1 + pick(i, 1, 5)}${1 + pick(i, 2, 5)}`,
    p_type: `${oneOf(i, 3, GRADES)} ${oneOf(i, 4, FINISHES)}`,
    p_size: 1 + pick(i, 5, 50),
    p_container: `${oneOf(i, 6, PACK_SIZES)} ${oneOf(i, 7, PACKS)}`,
    p_retailprice: (90_000 + pick(i, 8, 120_000)) / 100,
    p_comment: comment(i),
  }),
  supplier: (i: number) => ({
    s_suppkey: BigInt(i + 1),
    s_name: `Supplier#${padded(i + 1, 9)}`,
    s_address: nameOf(i),
    s_nationkey: BigInt(pick(i, 4, 25)),
    s_phone: phone(i),
    s_acctbal: pick(i, 5, 1_000_000) / 100,
    s_comment: comment(i),
  }),
};
