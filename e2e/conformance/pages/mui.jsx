import * as M from '@mui/material';
import { useState } from 'react';
import { FRUITS, mount } from './mount.jsx';

const items = (onClick) =>
  FRUITS.map((fruit) => (
    <M.MenuItem key={fruit} value={fruit} onClick={() => onClick?.(fruit)}>
      {fruit}
    </M.MenuItem>
  ));

mount({
  text: ({ value = 'Old', set }) => (
    <M.TextField label="Name" value={value} onChange={(event) => set(event.target.value)} />
  ),
  multiline: ({ value = '', set }) => (
    <M.TextField label="Notes" multiline value={value} onChange={(event) => set(event.target.value)} />
  ),
  autocomplete: ({ value = null, set }) => (
    <M.Autocomplete
      options={FRUITS}
      value={value}
      onChange={(_, fruit) => set(fruit)}
      renderInput={(props) => <M.TextField {...props} label="Fruit" />}
    />
  ),
  select: ({ value = '', set }) => (
    <M.TextField select fullWidth label="Fruit" value={value} onChange={(event) => set(event.target.value)}>
      {items()}
    </M.TextField>
  ),
  checkbox: ({ value = false, set }) => (
    <M.FormControlLabel label="Agree" control={<M.Checkbox checked={value} onChange={(_, on) => set(on)} />} />
  ),
  switch: ({ value = true, set }) => (
    <M.FormControlLabel label="Alerts" control={<M.Switch checked={value} onChange={(_, on) => set(on)} />} />
  ),
  radio: ({ value = 'Apple', set }) => (
    <M.RadioGroup value={value} onChange={(_, fruit) => set(fruit)}>
      {FRUITS.map((fruit) => (
        <M.FormControlLabel key={fruit} value={fruit} label={fruit} control={<M.Radio />} />
      ))}
    </M.RadioGroup>
  ),
  slider: ({ value = 20, set }) => (
    <M.Slider aria-label="Volume" step={10} value={value} onChange={(_, level) => set(level)} />
  ),
  rating: ({ value = 1, set }) => <M.Rating value={value} onChange={(_, stars) => set(stars)} />,
  tabs: ({ value = 'Apple', set }) => (
    <M.Tabs value={value} onChange={(_, fruit) => set(fruit)} variant="scrollable" sx={{ width: 260 }}>
      {FRUITS.map((fruit) => (
        <M.Tab key={fruit} value={fruit} label={fruit} />
      ))}
    </M.Tabs>
  ),
  menu({ set }) {
    const [anchor, setAnchor] = useState(null);
    return (
      <>
        <M.Button onClick={(event) => setAnchor(event.currentTarget)}>Pick</M.Button>
        <M.Menu anchorEl={anchor} open={Boolean(anchor)} onClick={() => setAnchor(null)}>
          {items(set)}
        </M.Menu>
      </>
    );
  },
  dialog({ value = 0, set }) {
    const [open, setOpen] = useState(false);
    return (
      <>
        <M.Button onClick={() => setOpen(true)}>Add</M.Button>
        <M.Dialog open={open} onClose={() => setOpen(false)}>
          <M.DialogTitle>Add one?</M.DialogTitle>
          <M.DialogActions onClick={() => setOpen(false)}>
            <M.Button onClick={() => set(value + 1)}>Yes</M.Button>
          </M.DialogActions>
        </M.Dialog>
      </>
    );
  },
  drawer({ set }) {
    const [open, setOpen] = useState(false);
    return (
      <>
        <M.Button onClick={() => setOpen(true)}>Browse</M.Button>
        <M.Drawer anchor="right" open={open}>
          {FRUITS.map((fruit) => (
            <M.ListItemButton key={fruit} onClick={() => set(fruit)}>
              {fruit}
            </M.ListItemButton>
          ))}
        </M.Drawer>
      </>
    );
  },
  tooltip: ({ value = false, set }) => (
    <M.Tooltip title="Saves the draft" describeChild open={value} onOpen={() => set(true)} onClose={() => set(false)}>
      <M.Button>Save</M.Button>
    </M.Tooltip>
  ),
  accordion: ({ set }) => (
    <M.Accordion>
      <M.AccordionSummary>More</M.AccordionSummary>
      <M.AccordionDetails sx={{ pt: 30 }}>
        <M.Button onClick={() => set('reset')}>Reset</M.Button>
      </M.AccordionDetails>
    </M.Accordion>
  ),
  upload: ({ set }) => (
    <M.Button component="label">
      Attach
      <input type="file" hidden multiple onChange={(event) => set([...event.target.files].map(({ name }) => name))} />
    </M.Button>
  ),
});
