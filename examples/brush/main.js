import { mend } from 'dtnn';

const [photo, strokes] = ['photo', 'strokes'].map((id) =>
  document.getElementById(id).getContext('2d', { willReadFrequently: true }),
);
const pixelsOf = (context) => context.getImageData(0, 0, context.canvas.width, context.canvas.height);
let running;

document.querySelector('input').onchange = async ({ target }) => {
  const picture = await createImageBitmap(target.files[0]);
  running?.abort();
  for (const { canvas } of [photo, strokes]) [canvas.width, canvas.height] = [picture.width, picture.height];
  photo.drawImage(picture, 0, 0);
  Object.assign(strokes, { lineWidth: 24, lineCap: 'round', lineJoin: 'round', strokeStyle: 'red' });
};

strokes.canvas.onpointerdown = ({ pointerId, offsetX, offsetY }) => {
  running?.abort(); // Its strokes are still there, and will be mended with this one.
  strokes.canvas.setPointerCapture(pointerId);
  strokes.beginPath();
  strokes.moveTo(offsetX, offsetY);
};
strokes.canvas.onpointermove = ({ buttons, offsetX, offsetY }) => {
  if (buttons === 0) return;
  strokes.lineTo(offsetX, offsetY);
  strokes.stroke();
};
strokes.canvas.onpointerup = async () => {
  const { signal } = (running = new AbortController());
  try {
    photo.putImageData(await mend(pixelsOf(photo), pixelsOf(strokes), { signal }), 0, 0);
    strokes.clearRect(0, 0, strokes.canvas.width, strokes.canvas.height);
  } catch (error) {
    if (error.code !== 'ABORTED') throw error;
  }
};
