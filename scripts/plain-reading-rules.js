/** A rule that reports whatever its selectors match. As a rule of its own, no `no-restricted-syntax` can replace it. */
function refusing(message, selectors) {
  return {
    meta: { schema: [], messages: { refused: message } },
    create(context) {
      const report = (node) => context.report({ node, messageId: 'refused' })
      return Object.fromEntries(selectors.map((selector) => [selector, report]))
    },
  }
}

/** Where an assignment is a step of its own: as a statement, or in the head of a `for`. */
const STEPS = [
  'ExpressionStatement > *',
  'ForStatement > .init',
  'ForStatement > .update',
  'ForStatement > SequenceExpression > *',
  // The whole of an event handler in a template, as in onclick={() => (open = true)}.
  'SvelteMustacheTag ArrowFunctionExpression > .body',
].join(', ')

const noNestedAssignment = refusing('Give this assignment a statement of its own.', [
  `:matches(AssignmentExpression, UpdateExpression):not(${STEPS})`,
])

const noUnrelatedTuple = {
  meta: { schema: [], messages: { refused: 'Give each of these values a statement of its own.' } },
  create(context) {
    const sourcesOf = ({ elements }) => String(elements.map((item) => item && context.sourceCode.getText(item)).sort())
    const report = (node) => context.report({ node, messageId: 'refused' })
    return {
      'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]'(node) {
        if (!node.init.elements.some((item) => item?.type === 'SpreadElement')) report(node)
      },
      'AssignmentExpression[left.type="ArrayPattern"][right.type="ArrayExpression"]'(node) {
        const isSwap = sourcesOf(node.left) === sourcesOf(node.right)
        if (!isSwap) report(node)
      },
    }
  },
}

export const plainReading = [
  {
    files: ['src-{core,main,renderer}/**/*.{ts,svelte}'],
    plugins: {
      plain: { rules: { 'no-nested-assignment': noNestedAssignment, 'no-unrelated-tuple': noUnrelatedTuple } },
    },
    rules: {
      'plain/no-nested-assignment': 'error',
      'plain/no-unrelated-tuple': 'error',
      'max-lines-per-function': ['error', { max: 60, skipBlankLines: true, skipComments: true }],
    },
  },
]
