// DuckDB as a whole process: node duckdb.js SQL. It prints the rows of the last statement as JSON.
import { DuckDBInstance } from '@duckdb/node-api';

const settings = { threads: '2', autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
const connection = await (await DuckDBInstance.create(':memory:', settings)).connect();
console.log(JSON.stringify((await connection.runAndReadAll(process.argv[2]!)).getRowObjectsJson()));
