// Joins orders to customers, and totals the revenue of each country.
// Usage: node examples/csv-join.mjs
import { createContext } from 'kindling-rdd';

const sc = createContext();

const countries = sc.csvFile(new URL('data/customers.csv', import.meta.url)).map(({ id, country }) => [id, country]);
// Only the fields that the answer needs go through the shuffle.
const amounts = sc
  .csvFile(new URL('data/orders.csv', import.meta.url), { columns: { quantity: 'number', price: 'number' } })
  .map(({ customer, quantity, price }) => [customer, quantity * price]);

const revenue = await amounts
  .leftOuterJoin(countries)
  .map(([, [amount, country]]) => [country ?? 'Unknown customer', amount])
  .reduceByKey((a, b) => a + b)
  .sortBy(([, total]) => total, false)
  .collect();

for (const [country, total] of revenue) console.log(`${total.toFixed(2).padStart(8)}  ${country}`);
await sc.stop();
