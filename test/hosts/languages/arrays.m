% Checks the recipe for MATLAB. The test saves the recipe and its examples beside this.
[i, j, k] = ndgrid(1:20, 1:24, 1:6);
truth = sin(i / 5 + k / 3) .* cos(j / 7) + 2;
rand('state', 0);
gaps = rand(size(truth)) < 0.3;
X = truth;
X(gaps) = NaN;

recipe_example;

for result = {filled, by_the_paper}
  assert(size(result{1}), size(X));
  assert(isequal(result{1}(~gaps), X(~gaps)));
  assert(sqrt(mean((result{1}(gaps) - truth(gaps)) .^ 2)) < 0.1 * std(truth(:)));
end
assert(~isequal(filled, by_the_paper));
assert(class(dtnn_complete(single(X), '--method', 'tnn')), 'single');

% A word stays one word, and a failure brings the command's message.
word = 'it''s $(touch ran) "a"; b';
message = '';
try
  dtnn_complete(X, '--method', word);
catch failure
  message = failure.message;
end
assert(~isempty(strfind(message, word)) && ~exist('ran', 'file'));
assert(isempty(dir(fullfile(tempdir, '*.mat'))));
