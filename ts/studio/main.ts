import { keepOffline } from './offline/register.js';
import { mountDataStep } from './panels/data-step.js';
import { mountDownload } from './panels/download.js';
import { mountFileInput } from './panels/file-input.js';
import { mountGapsStep } from './panels/gaps-step.js';
import { mountMethodForm } from './panels/method-form.js';
import { mountQuestion } from './panels/question.js';
import { mountResult } from './panels/result.js';
import { mountRunBar } from './panels/run-bar.js';
import { mountWelcome } from './panels/welcome.js';
import { mountConvergencePlots } from './plots/convergence.js';
import { mountDictionary } from './plots/dictionary.js';
import { mountTubePlot } from './plots/tube.js';
import { createStudio } from './state.js';
import { mountMessages } from './ui/messages.js';
import { mountTheme } from './ui/theme.js';
import { mountPlayback } from './viewer/playback.js';
import { mountSliders } from './viewer/sliders.js';
import { mountToolbar } from './viewer/toolbar.js';
import { mountTools } from './viewer/tools.js';
import { mountViewer } from './viewer/viewer.js';

const studio = createStudio();

mountMessages(studio);
mountTheme(studio);
mountFileInput(studio);
mountQuestion(studio);

mountDataStep(studio);
mountGapsStep(studio);
mountMethodForm(studio);
mountRunBar(studio);

mountToolbar(studio);
mountTools(studio);
mountViewer(studio);
mountSliders(studio);
mountPlayback(studio);

mountTubePlot(studio);
mountResult(studio);
mountDownload(studio);
mountConvergencePlots(studio);
mountDictionary(studio);

void mountWelcome(studio);
void keepOffline();
