// Run beside a generated TypeScript client, with the names of examples: solves each, and prints what it read.

import * as client from "./client";

declare const process: { env: Record<string, string>; argv: string[]; exitCode: number };

const configuration = new client.Configuration({ basePath: process.env.FLOWSHOP_URL });
const jobs = new client.JobsApi(configuration);
const examples = new client.ExamplesApi(configuration);

async function solve(name: string) {
  const jobRequest = await examples.getExample({ name });
  jobRequest.search = { ...jobRequest.search, timeLimit: 5, maxIterations: 1 };
  jobRequest.analysis = { scenarios: 200, stabilitySamples: 0 };
  let job = await jobs.submitJob({ jobRequest });
  while (!job.finishedAt) {
    await new Promise((done) => setTimeout(done, 50));
    job = await jobs.getJob({ id: job.id });
  }
  const result = await jobs.getResult({ id: job.id });
  console.log(JSON.stringify([name, job.id, result.permutation, result.penalty.expected]));
}

Promise.all(process.argv.slice(2).map(solve)).catch(async (error) => {
  console.error(error instanceof client.ResponseError ? await error.response.text() : error);
  process.exitCode = 1;
});
