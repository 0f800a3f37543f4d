// What a drag or a run of arrow keys would do if it ended now: the things as they would be, and the edits to make.
interface Reshaping {
  things: Thing[];
  edits: Edit[];
  // The id of the corner that it adds, which takes the focus.
  newCorner?: string;
}

// A place on the map that can be clicked, dragged, or moved with the arrow keys.
interface HandleOptions {
  place: Place;
  title: string;
  className: string;
  // Whether the Tab key stops at it.
  isTabStop: boolean;
  // It is missing where the handle cannot be moved.
  moveTo?: (place: Place) => Reshaping;
  // The ids of the corners that it must not snap to. Without these it snaps to nothing.
  snapsExcept?: string[];
  onGrab?: () => void;
  onClick?: (event: MouseEvent | KeyboardEvent) => void;
  // For the Delete key.
  onDelete?: () => void;
  // For a double-click or a right-click.
  onDiscard?: () => void;
}
