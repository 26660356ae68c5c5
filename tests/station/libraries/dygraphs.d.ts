// The page loads it as a plain script.
import Library from 'dygraphs';

declare global {
  const Dygraph: typeof Library;
  type Dygraph = Library;
}
