// Asks the station.

const PATIENCE_MS = 8000;

// The station has answered, with the reason why it cannot give what was asked.
export class Refusal extends Error {}

// Returns undefined while the station has nothing to show. /health has its JSON when it reports a fault, too.
export async function get(path, query) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, {signal: AbortSignal.timeout(PATIENCE_MS)});
  if (response.headers.get('Content-Type') !== 'application/json') {
    throw new Refusal(await response.text());
  }
  return response.status === 204 ? undefined : response.json();
}
