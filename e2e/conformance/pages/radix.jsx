import { Checkbox, ContextMenu, DropdownMenu, Select, Slider } from 'radix-ui';
import { FRUITS, mount } from './mount.jsx';

const panel = { background: 'white', border: '1px solid', padding: 8 };

const menu = (Menu, set) => (
  <Menu.Portal>
    <Menu.Content style={panel}>
      {FRUITS.map((fruit) => (
        <Menu.Item key={fruit} onSelect={() => set(fruit)}>
          {fruit}
        </Menu.Item>
      ))}
    </Menu.Content>
  </Menu.Portal>
);

mount({
  select: ({ set }) => (
    <Select.Root onValueChange={set}>
      <Select.Trigger aria-label="Fruit">
        <Select.Value placeholder="Choose" />
      </Select.Trigger>
      <Select.Portal>
        <Select.Content position="popper" style={panel}>
          <Select.Viewport>
            {FRUITS.map((fruit) => (
              <Select.Item key={fruit} value={fruit}>
                <Select.ItemText>{fruit}</Select.ItemText>
              </Select.Item>
            ))}
          </Select.Viewport>
        </Select.Content>
      </Select.Portal>
    </Select.Root>
  ),
  dropdown: ({ set }) => (
    <DropdownMenu.Root>
      <DropdownMenu.Trigger>Pick</DropdownMenu.Trigger>
      {menu(DropdownMenu, set)}
    </DropdownMenu.Root>
  ),
  context: ({ set }) => (
    <ContextMenu.Root>
      <ContextMenu.Trigger>Basket</ContextMenu.Trigger>
      {menu(ContextMenu, set)}
    </ContextMenu.Root>
  ),
  checkbox: ({ set }) => (
    <label>
      <Checkbox.Root style={{ width: 24, height: 24 }} onCheckedChange={set}>
        <Checkbox.Indicator>x</Checkbox.Indicator>
      </Checkbox.Root>
      Agree
    </label>
  ),
  slider: ({ set }) => (
    <>
      <Slider.Root step={25} onValueCommit={set} style={{ position: 'relative', display: 'flex', height: 20 }}>
        <Slider.Track style={{ flexGrow: 1, background: 'silver' }} />
        <Slider.Thumb style={{ display: 'block', width: 20, height: 20, background: 'black' }} />
      </Slider.Root>
      <p style={{ textAlign: 'center' }}>Half</p>
    </>
  ),
});
