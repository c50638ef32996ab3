const { widget } = require('../declare');

const EDITOR = '[contenteditable=true]';

module.exports = [
  widget('lexical', 'replace the text of Lexical, and add a paragraph', async ({ $, holds }) => {
    await $(EDITOR).fill('One');
    await holds(['One']);
    await $(EDITOR).press('Enter');
    await $(EDITOR).type('Two');
    await holds(['One', 'Two']);
  }),
  widget('lexical', 'clear Lexical', async ({ $, holds }) => {
    await $(EDITOR).clear();
    await holds(['']);
  }),
  widget('tiptap', 'replace the text of Tiptap, and make it bold', async ({ $, holds }) => {
    await $(EDITOR).fill('New');
    await holds('<p>New</p>');
    await $(EDITOR).press('Control+a');
    await $(EDITOR).press('Control+b');
    await holds('<p><strong>New</strong></p>');
  }),
  widget('tiptap', 'clear Tiptap, and type a shortcut', async ({ $, holds }) => {
    await $(EDITOR).clear();
    await holds('<p></p>');
    await $(EDITOR).type('Say *hi*');
    await holds('<p>Say <em>hi</em></p>');
  }),
  widget('quill', 'type in Quill after using its toolbar', async ({ $, by, holds }) => {
    await $('.ql-editor').click();
    await $(by.role('button', { name: 'bold' })).click();
    await $('.ql-editor').type('Loud');
    await holds([{ attributes: { bold: true }, insert: 'Loud' }, { insert: '\n' }]);
  }),
  widget('codemirror', 'replace the text of CodeMirror, and type on', async ({ $, by, holds }) => {
    await $(by.role('textbox')).fill('one\ntwo');
    await holds('one\ntwo');
    await $(by.role('textbox')).type('(3');
    await holds('one\ntwo(3)');
  }),
];
