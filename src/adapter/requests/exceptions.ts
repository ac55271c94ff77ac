// Requests for stopping at C++ exceptions, Rust panics, failed checks and signals, and for describing such a stop.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Filter, FilterKind } from '../../debugger/exceptions/filters.ts';
import { describeException } from '../../values/exceptions.ts';
import type { Body, RequestGroup } from '../session.ts';

const BY_TYPE = { supportsCondition: true, conditionDescription: 'A regular expression for the type' };
const BY_NAME = { supportsCondition: true, conditionDescription: 'Signals, such as: SIGUSR1 SIGPIPE' };

const FILTERS: Record<FilterKind, Omit<DebugProtocol.ExceptionBreakpointsFilter, 'filter'>> = {
  throw: { label: 'C++: on throw', ...BY_TYPE },
  catch: { label: 'C++: on catch', ...BY_TYPE },
  panic: { label: 'Rust: on panic', default: true },
  'check-nostop': {
    label: 'Run on through failed checks',
    description: "Do not stop at a sanitizer's report or at a Fortran run-time error.",
  },
  'signal-stop': {
    label: 'Stop at every signal',
    description: 'Also stop at signals that GDB lets through, such as SIGALRM and SIGCHLD.',
    ...BY_NAME,
  },
  'signal-nostop': {
    label: 'Run on through signals',
    description: 'Run on through signals. Crashes still stop, unless you name them.',
    ...BY_NAME,
  },
  'signal-nopass': {
    label: 'Keep signals from the program',
    description: 'Discard signals, so that no handler runs.',
    ...BY_NAME,
  },
};

export const exceptions: RequestGroup = {
  capabilities: {
    exceptionBreakpointFilters: Object.entries(FILTERS).map(([filter, rest]) => ({ filter, ...rest })),
    supportsExceptionFilterOptions: true,
    supportsExceptionInfoRequest: true,
  },
  handlers: {
    async setExceptionBreakpoints(
      session,
      { filters, filterOptions = [] }: DebugProtocol.SetExceptionBreakpointsArguments,
    ): Promise<Body<DebugProtocol.SetExceptionBreakpointsResponse>> {
      const asked: DebugProtocol.ExceptionFilterOptions[] = [
        ...filters.map((filterId) => ({ filterId })),
        ...filterOptions,
      ];
      const known = asked.filter(({ filterId }) => Object.hasOwn(FILTERS, filterId));
      await session.launched;
      const problems = await session.exceptions.set(known.map(toFilter));
      return {
        breakpoints: asked.map((option) => {
          const message = known.includes(option)
            ? problems[known.indexOf(option)]
            : `There is no exception filter "${option.filterId}".`;
          return { verified: message === undefined, message };
        }),
      };
    },

    async exceptionInfo(
      session,
      { threadId }: DebugProtocol.ExceptionInfoArguments,
    ): Promise<Body<DebugProtocol.ExceptionInfoResponse>> {
      const frame = session.debugger.frame(threadId);
      const stop = session.debugger.run.stopOf(threadId);
      if (stop?.reason !== 'exception') throw new Error(`Thread ${threadId} did not stop at an exception or a signal.`);
      const { name, message, faultyAddress: evaluateName } = await describeException(frame, stop);
      const details = { typeName: name, message, evaluateName };
      return { exceptionId: name, description: message, breakMode: 'always', details };
    },
  },
};

function toFilter({ filterId, condition }: DebugProtocol.ExceptionFilterOptions): Filter {
  return { kind: filterId as FilterKind, condition: condition?.trim() ?? '' };
}
