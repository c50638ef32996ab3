/** The content of Allure's `executor.json`. */
export interface Executor {
  name: string;
  type: string;
  url?: string;
  buildOrder?: number;
  buildName?: string;
  buildUrl?: string;
}

function executor(
  name: string,
  type: string,
  build: { number?: string; job?: string; url?: string; server?: string },
): Executor {
  const buildName = [build.job, build.number && `#${build.number}`].filter(Boolean).join(' ');
  const buildOrder = /^\d+$/.test(build.number ?? '') ? Number(build.number) : undefined;
  return { name, type, url: build.server, buildOrder, buildName: buildName || undefined, buildUrl: build.url };
}

/** Describes the CI build from its variables; `undefined` outside the systems we know. */
export function executorFrom(env: Record<string, string | undefined>): Executor | undefined {
  if (env.GITHUB_ACTIONS) {
    const server = `${env.GITHUB_SERVER_URL ?? 'https://github.com'}/${env.GITHUB_REPOSITORY}`;
    const url = `${server}/actions/runs/${env.GITHUB_RUN_ID}`;
    return executor('GitHub Actions', 'github', {
      number: env.GITHUB_RUN_NUMBER,
      job: env.GITHUB_WORKFLOW,
      url,
      server,
    });
  }
  if (env.GITLAB_CI) {
    const number = env.CI_PIPELINE_IID ?? env.CI_PIPELINE_ID;
    const url = env.CI_PIPELINE_URL ?? env.CI_JOB_URL;
    return executor('GitLab CI', 'gitlab', { number, job: env.CI_PROJECT_PATH, url, server: env.CI_SERVER_URL });
  }
  if (env.JENKINS_URL) {
    return executor('Jenkins', 'jenkins', {
      number: env.BUILD_NUMBER,
      job: env.JOB_NAME,
      url: env.BUILD_URL,
      server: env.JENKINS_URL,
    });
  }
  if (env.CIRCLECI) {
    return executor('CircleCI', 'circleci', {
      number: env.CIRCLE_BUILD_NUM,
      job: env.CIRCLE_JOB,
      url: env.CIRCLE_BUILD_URL,
    });
  }
  if (env.TF_BUILD) {
    const server = `${env.SYSTEM_COLLECTIONURI}${encodeURIComponent(env.SYSTEM_TEAMPROJECT ?? '')}`;
    const url = `${server}/_build/results?buildId=${env.BUILD_BUILDID}`;
    return executor('Azure Pipelines', 'azure', {
      number: env.BUILD_BUILDID,
      job: env.BUILD_DEFINITIONNAME,
      url,
      server,
    });
  }
  if (env.BUILDKITE) {
    const url = env.BUILDKITE_BUILD_URL;
    return executor('Buildkite', 'buildkite', {
      number: env.BUILDKITE_BUILD_NUMBER,
      job: env.BUILDKITE_PIPELINE_SLUG,
      url,
    });
  }
  if (env.TEAMCITY_VERSION) {
    return executor('TeamCity', 'teamcity', { number: env.BUILD_NUMBER, job: env.TEAMCITY_BUILDCONF_NAME });
  }
  return undefined;
}
