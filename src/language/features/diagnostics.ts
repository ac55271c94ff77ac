import { CodeActionKind, DiagnosticSeverity, type CodeAction, type Diagnostic } from 'vscode-languageserver';
import type { Analysis } from '../analysis.ts';
import { findProblems } from '../checks/find-problems.ts';
import type { Problem } from '../checks/problem.ts';
import type { Script } from '../script.ts';
import type { TextSpan } from '../syntax/lines.ts';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  notice: DiagnosticSeverity.Information,
};

export function diagnostics(analysis: Analysis): Diagnostic[] {
  return findProblems(analysis).map((problem) => toDiagnostic(analysis.script, problem));
}

export function quickFixes(analysis: Analysis, { start, end }: TextSpan): CodeAction[] {
  const { script } = analysis;
  return findProblems(analysis)
    .filter((problem) => problem.start <= end && start <= problem.end)
    .flatMap(({ fixes = [], ...problem }) =>
      fixes.map((fix) => ({
        title: fix.title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [toDiagnostic(script, problem)],
        isPreferred: fixes.length === 1,
        edit: { changes: { [script.uri]: [{ range: script.range(fix), newText: fix.text }] } },
      })),
    );
}

function toDiagnostic(script: Script, problem: Problem): Diagnostic {
  const { code, message, severity = 'error' } = problem;
  return { range: script.range(problem), code, message, severity: SEVERITIES[severity], source: 'gdb' };
}
