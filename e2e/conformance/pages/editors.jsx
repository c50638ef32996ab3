import { LexicalComposer } from '@lexical/react/LexicalComposer';
import { ContentEditable } from '@lexical/react/LexicalContentEditable';
import { LexicalErrorBoundary } from '@lexical/react/LexicalErrorBoundary';
import { OnChangePlugin } from '@lexical/react/LexicalOnChangePlugin';
import { RichTextPlugin } from '@lexical/react/LexicalRichTextPlugin';
import { Editor } from '@tiptap/core';
import StarterKit from '@tiptap/starter-kit';
import { EditorView, basicSetup } from 'codemirror';
import { $createParagraphNode, $createTextNode, $getRoot } from 'lexical';
import Quill from 'quill';
import 'quill/dist/quill.snow.css';
import { mount, plain } from './mount.jsx';

const lexicalConfig = {
  namespace: 'notes',
  onError: reportError,
  editorState: () => $getRoot().append($createParagraphNode().append($createTextNode('Old'))),
};

mount({
  lexical: ({ set }) => (
    <LexicalComposer initialConfig={lexicalConfig}>
      <RichTextPlugin contentEditable={<ContentEditable />} ErrorBoundary={LexicalErrorBoundary} />
      <OnChangePlugin
        onChange={(state) =>
          set(
            state.read(() =>
              $getRoot()
                .getChildren()
                .map((node) => node.getTextContent()),
            ),
          )
        }
      />
    </LexicalComposer>
  ),
  tiptap: plain(
    (element, set) =>
      new Editor({
        element,
        extensions: [StarterKit],
        content: '<p>Old</p>',
        onUpdate: ({ editor }) => set(editor.getHTML()),
      }),
  ),
  quill: plain((element, set) => {
    const quill = new Quill(element.appendChild(document.createElement('div')), { theme: 'snow' });
    quill.on('text-change', () => set(quill.getContents().ops));
  }),
  codemirror: plain((parent, set) => {
    const listener = EditorView.updateListener.of(({ state }) => set(state.doc.toString()));
    new EditorView({ parent, doc: 'let old;', extensions: [basicSetup, listener] });
  }),
});
