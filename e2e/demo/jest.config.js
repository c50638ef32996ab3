const { createPreset } = require('jest-limelight/config');

const port = process.env.DEMO_PORT ?? '4173';

module.exports = createPreset({
  baseURL: `http://127.0.0.1:${port}`,
  server: { command: [process.execPath, 'app/server.js', port], url: `http://127.0.0.1:${port}`, reuseExisting: false },
  clean: true,
  links: { issue: { urlTemplate: 'https://tracker.example/browse/%s', nameTemplate: '%s' } },
  environmentInfo: { App: 'Errands 1.4' },
  report: {
    title: 'Errands',
    history: 'limelight-report/history.json',
    columns: ['result', 'test', { title: 'Feature', label: 'feature' }, 'duration', 'links'],
  },
});
