import '@shoelace-style/shoelace/dist/themes/light.css';
import '@shoelace-style/shoelace/dist/shoelace.js';
import { FRUITS, mount, plain } from './mount.jsx';

const each = (tag) => FRUITS.map((fruit) => `<${tag} value="${fruit}">${fruit}</${tag}>`).join('');

const reporting = (html, type = 'sl-change', read = ({ target }) => target.value) =>
  plain((element, set) => {
    element.innerHTML = html;
    element.addEventListener(type, (event) => set(read(event)));
  });

mount({
  input: reporting('<sl-input label="Name" value="Old" clearable></sl-input>', 'sl-input'),
  select: reporting(`<sl-select label="Fruit">${each('sl-option')}</sl-select>`),
  checkbox: reporting('<sl-checkbox>Agree</sl-checkbox>', 'sl-change', ({ target }) => target.checked),
  radio: reporting(`<sl-radio-group label="Fruit">${each('sl-radio')}</sl-radio-group>`),
  range: reporting('<sl-range label="Volume"></sl-range>', 'sl-input'),
  menu: reporting(
    `<sl-dropdown><sl-button slot="trigger">Pick</sl-button><sl-menu>${each('sl-menu-item')}</sl-menu></sl-dropdown>`,
    'sl-select',
    ({ detail }) => detail.item.value,
  ),
  tabs: reporting(
    `<sl-tab-group>
      <sl-tab slot="nav" panel="one">General</sl-tab><sl-tab slot="nav" panel="two">Advanced</sl-tab>
      <sl-tab-panel name="one">Basics</sl-tab-panel><sl-tab-panel name="two">Details</sl-tab-panel>
    </sl-tab-group>`,
    'sl-tab-show',
    ({ detail }) => detail.name,
  ),
  dialog: reporting(
    `<sl-button onclick="this.nextElementSibling.show()">Rename</sl-button>
    <sl-dialog label="New name">
      <sl-input label="Title"></sl-input><sl-button slot="footer" onclick="this.parentElement.hide()">Done</sl-button>
    </sl-dialog>`,
    'sl-after-hide',
    ({ target }) => target.querySelector('sl-input').value,
  ),
});
